package space

import (
	"errors"
	"fmt"
	"os"

	"github.com/vishvananda/netns"
	"golang.org/x/sys/unix"
)

// Furnishing is what programs see in a node beside its network.
type Furnishing struct {
	Hostname string
	Hosts    []byte // goes before the machine's /etc/hosts
	// PrivateRun gives the node an empty /run, where daemons keep their PID files and sockets.
	PrivateRun bool
}

// Room is a namespace as programs meet it: with its own host name, /etc/hosts and /sys.
type Room struct {
	network      *Namespace
	mounts, name netns.NsHandle
}

// Furnish makes a room. The caller's mounts must not be shared with the machine's.
func (n *Namespace) Furnish(f Furnishing) (*Room, error) {
	r := &Room{network: n, mounts: netns.None(), name: netns.None()}
	err := onOwnThread(func() (err error) {
		if err := errors.Join(n.net.Set(), unix.Unshare(unix.CLONE_NEWNS|unix.CLONE_NEWUTS)); err != nil {
			return err
		}
		if err := f.install(); err != nil {
			return err
		}
		if r.mounts, err = netns.GetFromPath(thisThread + "mnt"); err == nil {
			r.name, err = netns.GetFromPath(thisThread + "uts")
		}
		return err
	})
	if err != nil {
		r.Close()
		return nil, fmt.Errorf("giving %s its host name and mounts: %w", f.Hostname, err)
	}
	return r, nil
}

func (f Furnishing) install() error {
	if err := errors.Join(unix.Sethostname([]byte(f.Hostname)), mountHosts(f.Hosts)); err != nil {
		return err
	}
	// A container may hide part of /sys, and then refuses a new one. Few programs look there.
	if unix.Mount("sysfs", "/sys", "sysfs", 0, "") != nil {
		_ = unix.Mount("sysfs", "/sys", "sysfs", unix.MS_RDONLY, "")
	}
	if f.PrivateRun {
		return unix.Mount("tmpfs", "/run", "tmpfs", 0, "mode=755")
	}
	return nil
}

// mountHosts covers /etc/hosts with a file that is on no disk.
func mountHosts(hosts []byte) error {
	const scratch = "/sys" // any folder would do, for the moment that it is covered
	machine, err := os.ReadFile("/etc/hosts")
	if errors.Is(err, os.ErrNotExist) {
		return nil // there is nothing to mount on, and /etc is not ours to change
	}
	if err := errors.Join(err, unix.Mount("tmpfs", scratch, "tmpfs", 0, "")); err != nil {
		return err
	}
	return errors.Join(
		os.WriteFile(scratch+"/hosts", fmt.Appendf(nil, "%s%s", hosts, machine), 0o644),
		unix.Mount(scratch+"/hosts", "/etc/hosts", "", unix.MS_BIND, ""),
		unix.Unmount(scratch, unix.MNT_DETACH))
}

// Do runs fn inside the room. A process that it starts stays there; a goroutine does not.
func (r *Room) Do(fn func() error) error {
	return onOwnThread(func() error {
		// Threads share their root and working folder, and one that does may not change its mounts.
		if err := errors.Join(unix.Unshare(unix.CLONE_FS), r.network.net.Set(),
			unix.Setns(int(r.name), unix.CLONE_NEWUTS), unix.Setns(int(r.mounts), unix.CLONE_NEWNS)); err != nil {
			return fmt.Errorf("entering a node: %w", err)
		}
		return fn()
	})
}

// Close lets the room end with the last process in it.
func (r *Room) Close() { _, _ = r.mounts.Close(), r.name.Close() }
