// Package capture writes what a node sends and hears to a pcap file.
//
// The two headers are written here, and read back with gopacket in the tests. Its writer imports
// gopacket/layers, which fills 5 MB of tables as a process starts: more than a whole agent needs.
package capture

import (
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"meshlab/internal/hostname"
)

const (
	nanosecondMagic = 0xa1b23c4d
	version         = 4<<16 | 2 // 2.4, as two little-endian halves
	snapLength      = 1 << 16
	linkEthernet    = 1

	flushAt = 16 << 10
)

// Paths names the file of each node in a folder.
func Paths(dir string, names []string) []string {
	paths := hostname.All(names)
	for i, host := range paths {
		paths[i] = filepath.Join(dir, host+".pcap")
	}
	return paths
}

// File is one node's capture. It is open only while it is flushed, since a simulation may have
// more nodes than a process may have files. A nil File captures nothing.
type File struct {
	path    string
	pending []byte
	err     error
}

// Create starts a capture, in place of any earlier one.
func Create(path string) (*File, error) {
	f := &File{path: path}
	f.header(nanosecondMagic, version, 0, 0, snapLength, linkEthernet)
	return f, f.flush(os.O_CREATE | os.O_TRUNC)
}

// Add records a frame. The run begins at the Unix epoch, so that tools show the time of the run.
func (f *File) Add(at time.Duration, frame []byte) {
	if f == nil || f.err != nil {
		return
	}
	at = max(at, 0)
	f.header(uint32(at/time.Second), uint32(at%time.Second), uint32(len(frame)), uint32(len(frame)))
	if f.pending = append(f.pending, frame...); len(f.pending) >= flushAt {
		f.err = f.flush(os.O_APPEND)
	}
}

func (f *File) header(words ...uint32) {
	for _, word := range words {
		f.pending = binary.LittleEndian.AppendUint32(f.pending, word)
	}
}

// Close writes what is left, and returns the first error that the capture met.
func (f *File) Close() error {
	if f == nil {
		return nil
	}
	return f.flush(os.O_APPEND)
}

func (f *File) flush(flags int) error {
	if f.err != nil {
		return f.err
	}
	file, err := os.OpenFile(f.path, os.O_WRONLY|flags, 0o666)
	if err == nil {
		_, err = file.Write(f.pending)
		f.pending = f.pending[:0]
		err = errors.Join(err, file.Close())
	}
	if err != nil {
		return fmt.Errorf("writing a capture: %w", err)
	}
	return nil
}
