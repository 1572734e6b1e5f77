package standing

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"golang.org/x/sys/unix"

	"meshlab/internal/hostname"
	"meshlab/internal/lab/control"
	"meshlab/node"
)

const (
	recordFile = "meshlab-lab.json"
	// netnsFolder is where `ip netns` looks.
	netnsFolder = "/run/netns"
	// retry is the pause before another look at a lock that somebody else holds.
	retry = 5 * time.Millisecond
)

// Node is a node of a standing lab.
type Node struct {
	Name     string `json:"name"`
	Address  string `json:"address"`
	Hostname string `json:"hostname"`
	Netns    string `json:"netns,omitempty"` // its name for `ip netns`
}

// record is what is known of a lab without asking it.
type record struct {
	Backend, Asked string
	Protocol       string
	Nodes          []Node
	// Holder starts the target of each of the lab's links in netnsFolder.
	Holder string
}

// readRecord makes nothing of a record that is missing or cut short: such a lab never came up.
func readRecord(folder string) (r record) {
	if text, err := os.ReadFile(filepath.Join(folder, recordFile)); err == nil {
		_ = json.Unmarshal(text, &r)
	}
	return r
}

// Claim is the locked folder of a lab that is being built.
type Claim struct {
	folder *os.File
	record record
}

// Create claims a name, and clears away a dead lab that had it.
func Create(name string) (*Claim, error) {
	const patience = 40 // `status` holds a dead lab's lock for a moment, and `down` removes folders
	for range patience {
		folder, err := claimFolder(name)
		if folder != nil {
			return &Claim{folder: folder}, nil
		}
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
		time.Sleep(retry)
	}
	return nil, fmt.Errorf("lab %s is already up; remove it with `%s`, or choose another name with --lab", name, downCommand(name))
}

// claimFolder returns neither a folder nor an error if somebody holds the lock.
func claimFolder(name string) (*os.File, error) {
	path, err := folderOf(name)
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(path, 0o700); err != nil {
		return nil, err
	}
	if _, err := checkedHome(); err != nil { // somebody else may have made it first
		return nil, err
	}
	folder, err := openFolder(path)
	if err != nil {
		return nil, err
	}
	locked, err := lock(folder, unix.LOCK_EX)
	if locked {
		if err = empty(path); err == nil {
			return folder, folder.Chmod(0o700)
		}
	}
	return nil, errors.Join(err, folder.Close())
}

// Path is the lab's folder.
func (c *Claim) Path() string { return c.folder.Name() }

// Folder is the open folder. A process that inherits it shares the lock.
func (c *Claim) Folder() *os.File { return c.folder }

// Describe records what the lab is. It comes before anything else is put in the folder.
func (c *Claim) Describe(names []string, protocol, backend, asked string) error {
	c.record = record{Backend: backend, Asked: asked, Protocol: protocol}
	for i, host := range hostname.All(names) {
		c.record.Nodes = append(c.record.Nodes, Node{Name: names[i], Address: node.Address(i).String(), Hostname: host})
	}
	return c.write(recordFile)
}

func (c *Claim) write(file string) error {
	text, err := json.Marshal(c.record)
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(c.Path(), file), text, 0o600)
}

// Publish names a privileged lab's namespaces for `ip netns`. The names are links to the
// supervisor's open files rather than mounts, which would keep a dead lab's namespaces alive.
// Those that are taken are left alone.
func (c *Claim) Publish(supervisor int, namespaces []int) error {
	if !control.Privileged() || !may(netnsFolder, unix.W_OK) && !may(filepath.Dir(netnsFolder), unix.W_OK) {
		return nil
	}
	c.record.Holder = fmt.Sprintf("/proc/%d/fd/", supervisor)
	for i := range c.record.Nodes {
		n := &c.record.Nodes[i]
		name := "meshlab-" + filepath.Base(c.Path()) + strings.TrimPrefix(n.Hostname, "node")
		if _, err := os.Lstat(filepath.Join(netnsFolder, name)); err != nil {
			n.Netns = name
		}
	}
	// The record comes first, so that `down` knows of every link whenever this process is killed.
	const draft = recordFile + ".new"
	if err := c.write(draft); err != nil {
		return err
	}
	err := os.Rename(filepath.Join(c.Path(), draft), filepath.Join(c.Path(), recordFile))
	for i, n := range c.record.Nodes {
		if err == nil && n.Netns != "" {
			err = link(fmt.Sprint(c.record.Holder, namespaces[i]), n.Netns)
		}
	}
	return err
}

// link makes netnsFolder if need be, and marks it as meshlab's with the sticky bit, so that the last
// lab to go can remove it. Another lab may be doing just that.
func link(target, name string) error {
	err := os.Symlink(target, filepath.Join(netnsFolder, name))
	for tries := 0; errors.Is(err, fs.ErrNotExist) && tries < 3; tries++ {
		_ = os.Mkdir(netnsFolder, 0o755|os.ModeSticky) // a failure shows in the next line
		err = os.Symlink(target, filepath.Join(netnsFolder, name))
	}
	return err
}

func may(path string, mode uint32) bool { return unix.Access(path, mode) == nil }

// unpublish removes the links that are still the lab's.
func (r record) unpublish() (err error) {
	for _, n := range r.Nodes {
		path := filepath.Join(netnsFolder, filepath.Base(n.Netns))
		if target, _ := os.Readlink(path); n.Netns != "" && r.Holder != "" && strings.HasPrefix(target, r.Holder) {
			err = errors.Join(err, os.Remove(path))
		}
	}
	if info, missing := os.Stat(netnsFolder); missing == nil && r.Holder != "" && info.Mode()&os.ModeSticky != 0 {
		_ = os.Remove(netnsFolder) // fails while it is in use
	}
	return err
}

// Release leaves the lock to the supervisor or, if the lab is not to be kept, removes its folder.
func (c *Claim) Release(keep bool) error {
	if keep {
		return c.folder.Close()
	}
	return errors.Join(remove(c.Path()), c.folder.Close())
}
