package supervisor

import (
	"errors"
	"io"
	"os"
	"strconv"

	"golang.org/x/sys/unix"

	"meshlab/internal/lab/control"
)

// agentImages opens the binaries from which a lab can start its agents, the quickest first. A large
// lab copies its own into huge pages, of which an agent maps a few in place of two thousand small ones.
func agentImages(nodes int) ([]*os.File, error) {
	const worthACopy = 32
	original, err := openProgram(control.Self)
	if err != nil {
		return nil, err
	}
	if nodes >= worthACopy {
		if copied, err := copyIntoHugePages(control.Self); err == nil { // it only saves time
			return []*os.File{copied, original}, nil
		}
	}
	return []*os.File{original}, nil
}

func openProgram(path string) (*os.File, error) { return os.OpenFile(path, unix.O_PATH, 0) }

// pathOf reaches a process's own open file.
func pathOf(fd int) string { return "/proc/self/fd/" + strconv.Itoa(fd) }

// copyIntoHugePages uses a tmpfs that is mounted nowhere, and so ends with the lab's processes.
func copyIntoHugePages(path string) (*os.File, error) {
	tmpfs, err := unix.Fsopen("tmpfs", unix.FSOPEN_CLOEXEC)
	if err != nil {
		return nil, err
	}
	defer func() { _ = unix.Close(tmpfs) }()
	if err := errors.Join(unix.FsconfigSetString(tmpfs, "huge", "always"), unix.FsconfigCreate(tmpfs)); err != nil {
		return nil, err
	}
	root, err := unix.Fsmount(tmpfs, unix.FSMOUNT_CLOEXEC, 0)
	if err != nil {
		return nil, err
	}
	defer func() { _ = unix.Close(root) }()
	name := pathOf(root) + "/meshlab"
	if err := copyProgram(name, path); err != nil {
		return nil, err
	}
	return openProgram(name)
}

func copyProgram(to, from string) error {
	source, err := os.Open(from)
	if err != nil {
		return err
	}
	defer closeAll(source)
	copied, err := os.OpenFile(to, os.O_WRONLY|os.O_CREATE, 0o500)
	if err != nil {
		return err
	}
	_, err = io.Copy(copied, source)
	return errors.Join(err, copied.Close())
}
