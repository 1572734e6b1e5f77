package control

import (
	"context"
	"strings"
	"testing"
)

func TestEachRestrictionOfUserNamespacesHasItsFix(t *testing.T) {
	for restriction, fix := range map[[2]string]string{
		{"kernel.apparmor_restrict_unprivileged_userns", "1"}: "Ubuntu 24.04; run as root, or `sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0`",
		{"kernel.unprivileged_userns_clone", "0"}:             "kernel.unprivileged_userns_clone=1",
		{"user.max_user_namespaces", "0"}:                     "user.max_user_namespaces=15000",
		{"kernel.apparmor_restrict_unprivileged_userns", "0"}: "",
	} {
		got := Text(userNamespaceBlock(func(name string) string { return map[string]string{restriction[0]: restriction[1]}[name] }))
		if !strings.Contains(got, fix) || (got == "") != (fix == "") {
			t.Errorf("%v: got %q, want %q", restriction, got, fix)
		}
	}
}

func TestBinaryThatTakesNoRoleIsNotStartedAgain(t *testing.T) {
	if _, err := Launch(context.Background(), Build{}, nil); !strings.Contains(Text(err), "experiments.Init") {
		t.Errorf("got %v", err)
	}
}

func TestTailKeepsTheReasonOfAPanicAndTheEnd(t *testing.T) {
	var tail Tail
	_, _ = tail.Write([]byte("panic: why" + strings.Repeat("x", 10000) + "middle"))
	for range 1000 {
		_, _ = tail.Write([]byte("yyyyyyyyyy"))
	}
	_, _ = tail.Write([]byte("\nlast\n"))
	got := tail.Quote()
	if !strings.Contains(got, "panic: why") || strings.Contains(got, "middle") || strings.Count(got, "…") != 1 ||
		!strings.HasSuffix(got, "y\n  last") || len(got) > 5000 {
		t.Errorf("got %q", got)
	}
}
