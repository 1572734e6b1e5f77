package supervisor

import (
	"bytes"
	"encoding/binary"
	"encoding/gob"
	"io"
)

// topic says what a message between a supervisor and an agent holds.
type topic uint8

// To an agent.
const (
	prepare    topic = iota + 1 // a setup; the answer is ready
	rollCall                    // nothing; the answer is ready
	begin                       // the epoch
	listRoutes                  // nothing; the answer is routes
	finish                      // nothing; the answer is lastBatch
)

// From an agent.
const (
	ready     topic = iota + 16 // nothing
	routes                      // a control.Reply
	batch                       // a packed realtime.Batch
	lastBatch                   // the same
)

// A message is its topic, the length of its body in four bytes, and the body.
const headerSize = 5

func message(about topic, body []byte) []byte {
	return append(binary.NativeEndian.AppendUint32(append(make([]byte, 0, headerSize+len(body)), byte(about)), uint32(len(body))), body...)
}

// receive never reads ahead, which would hide an order from an agent's loop.
func receive(from io.Reader) (about topic, body []byte, err error) {
	var header [headerSize]byte
	if _, err := io.ReadFull(from, header[:]); err != nil {
		return 0, nil, err
	}
	body = make([]byte, binary.NativeEndian.Uint32(header[1:]))
	_, err = io.ReadFull(from, body)
	return topic(header[0]), body, err
}

func encode[T any](value T) ([]byte, error) {
	var body bytes.Buffer
	err := gob.NewEncoder(&body).Encode(value)
	return body.Bytes(), err
}

func decode[T any](body []byte) (value T, err error) {
	err = gob.NewDecoder(bytes.NewReader(body)).Decode(&value)
	return value, err
}
