package fault

import (
	"errors"
	"fmt"
	"os"
	"syscall"
)

// MakeFolder makes a folder that the user has named for something, such as "captures". Unless the
// disk is to blame, a failure is the user's mistake.
func MakeFolder(path, purpose string) error {
	err := os.MkdirAll(path, 0o777)
	if err == nil {
		return nil
	}
	err = fmt.Errorf("cannot keep %s: %w", purpose, err)
	if errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) || errors.Is(err, syscall.EIO) {
		return err
	}
	return Usage(err)
}
