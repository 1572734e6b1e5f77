package aodv_test

import (
	"bytes"
	"encoding/hex"
	"reflect"
	"strings"
	"testing"
	"time"

	"meshlab/protocols/aodv"
)

var section5 = map[string]interface{ Encode() []byte }{
	"01 38 00 02  00000003  0a000004  00000005  0a000006  00000007": aodv.Request{
		Gratuitous: true, DestinationOnly: true, UnknownSeq: true, Hops: 2, ID: 3, Dst: 0x0a000004, DstSeq: 5, Origin: 0x0a000006, OriginSeq: 7,
	},
	"02 40 00 02  0a000003  00000004  0a000005  00001770  40 01 ff": aodv.Reply{
		WantsAck: true, Hops: 2, Dst: 0x0a000003, DstSeq: 4, Origin: 0x0a000005, Lifetime: 6 * time.Second,
		Extensions: aodv.Extensions{}.With(64, []byte{0xff}),
	},
	"03 80 00 02  0a000001  00000002  0a000003  00000004": aodv.RouteError{
		NoDelete: true, Unreachable: []aodv.Unreachable{{Dst: 0x0a000001, Seq: 2}, {Dst: 0x0a000003, Seq: 4}},
	},
}

func parse(body []byte) interface{ Encode() []byte } {
	if req, ok := aodv.ParseRequest(body); ok {
		return req
	}
	if rep, ok := aodv.ParseReply(body); ok {
		return rep
	}
	if routeError, ok := aodv.ParseRouteError(body); ok {
		return routeError
	}
	return nil
}

func TestMessagesAreLaidOutAsInSection5(t *testing.T) {
	for layout, message := range section5 {
		want, _ := hex.DecodeString(strings.ReplaceAll(layout, " ", ""))
		if got := message.Encode(); !bytes.Equal(got, want) {
			t.Errorf("%+v is laid out as %x, want %x", message, got, want)
		}
		if read := parse(want); read == nil || !bytes.Equal(read.Encode(), want) {
			t.Errorf("%x is read as %+v", want, read)
		}
		if read := parse(want[:len(want)-1]); read != nil {
			t.Errorf("a cut-off message is read as %+v", read)
		}
	}
}

func TestAnExtensionIsReplacedInACopy(t *testing.T) {
	first := aodv.Extensions{}.With(1, []byte("a")).With(2, []byte("b"))
	second := first.With(1, []byte("cc"))
	if string(first.Get(1)) != "a" || string(second.Get(1)) != "cc" || string(second.Get(2)) != "b" || second.Get(3) != nil {
		t.Errorf("extensions %x and %x", first, second)
	}
}

func FuzzMessages(f *testing.F) {
	for _, message := range section5 {
		f.Add(message.Encode())
	}
	f.Add([]byte{3, 0, 0, 255})
	f.Fuzz(func(t *testing.T, body []byte) {
		if message := parse(body); message != nil && !reflect.DeepEqual(parse(message.Encode()), message) {
			t.Errorf("%+v does not read back", message)
		}
	})
}
