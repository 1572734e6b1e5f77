package control

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"

	"golang.org/x/sys/unix"
)

// Lack is something that the machine does not offer, with the remedy.
type Lack struct {
	What, Fix string
}

func (l *Lack) Error() string { return l.What + "; " + l.Fix }

// Abilities is what labs can do on this machine. Each field is nil, or a *Lack. Without
// Namespaces, nothing is known of those after TUN.
type Abilities struct {
	Namespaces error
	TUN        error
	Netem      error
	Mounts     error // for exec and daemons
	Sysctl     error // for daemons
}

// Labs says why no lab can be made, if none can.
func (a Abilities) Labs() error {
	if a.Namespaces != nil {
		return a.Namespaces
	}
	return a.TUN
}

var probed struct {
	once sync.Once
	Abilities
}

// Probe finds out by building a lab of one node, once for each process.
func Probe() Abilities {
	probed.once.Do(func() { probed.Abilities = probe() })
	return probed.Abilities
}

func probe() Abilities {
	found := Abilities{TUN: probeTUN()}
	lab, err := Launch(context.Background(), Build{Names: []string{"probe"}, Probe: true}, nil)
	if err != nil {
		if found.Namespaces = err; !errors.As(err, new(*Lack)) && dispatches.Load() {
			found.Namespaces = refusal(err)
		}
		return found
	}
	lab.End()
	found.Netem = lack(lab.NoNetem, "use --backend user, or install the kernel's extra modules and run `modprobe sch_netem`")
	found.Mounts = lack(lab.NoMounts, "run the container with --privileged, or --security-opt apparmor=unconfined")
	found.Sysctl = lack(lab.NoSysctl, "run the container with --privileged, or --security-opt systempaths=unconfined")
	return found
}

func lack(what, fix string) error {
	if what == "" {
		return nil
	}
	return &Lack{what, fix}
}

func probeTUN() error {
	tun, err := os.OpenFile("/dev/net/tun", os.O_RDWR, 0)
	switch {
	case err == nil:
		return tun.Close()
	case errors.Is(err, unix.EACCES):
		return &Lack{"this user may not open /dev/net/tun", "run as root, or `sudo chmod 666 /dev/net/tun` as most systems have it"}
	}
	return &Lack{fmt.Sprintf("there is no usable TUN device (%v)", err), "run `sudo modprobe tun`, or give the container --device /dev/net/tun"}
}

// Setting reads a sysctl. It is empty if this kernel has none of that name.
func Setting(name string) string {
	value, _ := os.ReadFile("/proc/sys/" + strings.ReplaceAll(name, ".", "/"))
	return strings.TrimSpace(string(value))
}

// UserNamespaceBlock is the setting that keeps user namespaces from ordinary users, if one does.
func UserNamespaceBlock() error { return userNamespaceBlock(Setting) }

func userNamespaceBlock(setting func(string) string) error {
	for _, block := range []struct{ name, value, what, cure string }{
		{"user.max_user_namespaces", "0", "user namespaces are turned off", "15000"},
		{"kernel.unprivileged_userns_clone", "0", "user namespaces are for root alone", "1"},
		{"kernel.apparmor_restrict_unprivileged_userns", "1", "AppArmor restricts user namespaces, as on Ubuntu 24.04", "0"},
	} {
		if setting(block.name) == block.value {
			return &Lack{block.what, fmt.Sprintf("run as root, or `sudo sysctl %s=%s`", block.name, block.cure)}
		}
	}
	return nil
}

// refusal finds the likely reason for a failure to make namespaces.
func refusal(err error) error {
	what := fmt.Sprintf("namespaces cannot be made (%v)", err)
	switch block := UserNamespaceBlock(); {
	case Setting("user.max_net_namespaces") == "0":
		return &Lack{"network namespaces are turned off", "run `sudo sysctl user.max_net_namespaces=15000`"}
	case Privileged():
		return &Lack{what, "the kernel needs network, PID and mount namespaces, packet sockets and `modprobe veth`"}
	case os.Geteuid() == 0:
		return &Lack{what, "run the container with --privileged, or --cap-add SYS_ADMIN --cap-add NET_ADMIN"}
	case block != nil:
		return block
	}
	return &Lack{what, "run as root, or in a container with --privileged"}
}

// FindProgram looks a command up as a shell in dir would, and in the folders of daemons, which an
// ordinary user's PATH leaves out.
func FindProgram(name, dir string) (string, error) {
	if strings.Contains(name, "/") && !filepath.IsAbs(name) {
		name = filepath.Join(dir, name)
	}
	path, err := exec.LookPath(name)
	if errors.Is(err, exec.ErrNotFound) {
		for _, folder := range []string{"/usr/local/sbin", "/usr/sbin", "/sbin"} {
			if path, err := exec.LookPath(filepath.Join(folder, name)); err == nil {
				return path, nil
			}
		}
	}
	return path, err
}

// FilesNeeded is how many files the supervisor of a lab holds open.
func FilesNeeded(nodes int, daemon bool) uint64 {
	const spare, forAgent, forDaemon = 128, 3, 3
	if daemon {
		return uint64(spare + nodes*(forAgent+forDaemon))
	}
	return uint64(spare + nodes*forAgent)
}
