// Package need lets a test skip when the machine lacks something. With MESHLAB_TEST_STRICT set, as
// it is in CI, the test fails instead.
package need

import (
	"os"
	"os/exec"
	"testing"
)

// That ends the test unless the condition holds; missing says what the machine lacks.
func That(t testing.TB, holds bool, missing string) {
	t.Helper()
	switch {
	case holds:
	case os.Getenv("MESHLAB_TEST_STRICT") != "":
		t.Fatalf("MESHLAB_TEST_STRICT forbids skipping: %s", missing)
	default:
		t.Skip(missing)
	}
}

// Program returns the path of a program, or ends the test.
func Program(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	That(t, err == nil, name+" is not installed")
	return path
}
