package main

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
	"sync"

	"golang.org/x/net/http2"
	"golang.org/x/net/http2/hpack"
	"google.golang.org/protobuf/proto"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/test/chaos/ledger"
)

// tap reads the Attach streams on one connection of a node to a router. It learns what no UE
// is told: which uplinks the router calls forwarded, why it ends a session, its epoch,
// and which downlinks the node gives back.
type tap struct {
	world *world
	node  *program

	mu        sync.Mutex
	attach    map[uint32]bool // by HTTP/2 stream
	uplinks   map[requestKey]ledger.Tag
	downlinks map[uint64]ledger.Tag // by event ID
}

type requestKey struct {
	stream uint32
	id     uint64
}

func (w *world) newTap(node *program) (toServer, toClient func([]byte)) {
	t := &tap{world: w, node: node, attach: map[uint32]bool{}, uplinks: map[requestKey]ledger.Tag{}, downlinks: map[uint64]ledger.Tag{}}
	return t.reader(len(http2.ClientPreface), t.request), t.reader(0, t.response)
}

// reader returns what takes the octets of one direction, and finds the gRPC messages in them.
func (t *tap) reader(preface int, found func(stream uint32, message []byte)) func([]byte) {
	const frameHeader, messageHeader, headerTable = 9, 5, 4096
	var frames bytes.Buffer
	framer, headers, data := http2.NewFramer(nil, &frames), hpack.NewDecoder(headerTable, nil), map[uint32][]byte{}
	return func(octets []byte) {
		t.mu.Lock()
		defer t.mu.Unlock()
		frames.Write(octets)
		preface -= len(frames.Next(preface))
		for frames.Len() >= frameHeader && frames.Len() >= frameHeader+int(binary.BigEndian.Uint32(frames.Bytes())>>8) {
			switch frame, _ := framer.ReadFrame(); f := frame.(type) { // gRPC writes no faulty ones
			case *http2.HeadersFrame:
				fields, _ := headers.DecodeFull(f.HeaderBlockFragment())
				for _, field := range fields {
					if field.Value == pb.RouterService_Attach_FullMethodName {
						t.attach[f.StreamID] = true
					}
				}
			case *http2.DataFrame:
				if !t.attach[f.StreamID] {
					continue
				}
				rest := slices.Concat(data[f.StreamID], f.Data())
				for len(rest) >= messageHeader {
					end := messageHeader + int(binary.BigEndian.Uint32(rest[1:]))
					if len(rest) < end {
						break
					}
					found(f.StreamID, rest[messageHeader:end])
					rest = rest[end:]
				}
				data[f.StreamID] = rest
			}
		}
	}
}

func (t *tap) request(stream uint32, message []byte) {
	var request pb.AttachRequest
	if proto.Unmarshal(message, &request) != nil {
		return
	}
	if tag := ledger.FindTag(request.GetUplink().GetOctets()); tag != 0 {
		t.uplinks[requestKey{stream, request.Id}] = tag
	}
	for _, id := range request.GetAck().GetNotDelivered() {
		if tag := t.downlinks[id]; tag != 0 {
			t.world.ledger.GivenBack(tag)
		}
	}
}

func (t *tap) response(stream uint32, message []byte) {
	var response pb.AttachResponse
	if proto.Unmarshal(message, &response) != nil {
		return
	}
	if attached := response.GetAttached(); attached != nil {
		t.node.epoch.Store(&attached.Epoch)
	}
	if tag := ledger.FindTag(response.GetEvent().GetDownlink().GetNas().GetOctets()); tag != 0 {
		t.downlinks[response.GetEvent().Id] = tag
	}
	if released := response.GetEvent().GetSessionReleased(); released != nil {
		t.world.ledger.Released(released.Session.GetGeneration(), released.Reason)
	}
	reply := response.GetReply()
	key := requestKey{stream, reply.GetId()}
	if tag := t.uplinks[key]; tag != 0 {
		delete(t.uplinks, key)
		t.world.results.give(tag, t.enter(tag, reply))
	}
}

// enter returns why an uplink was not forwarded, or nil.
func (t *tap) enter(tag ledger.Tag, reply *pb.Reply) error {
	results := reply.GetUplink().GetResults()
	switch {
	case len(results) == 0:
		return fmt.Errorf("the router answers %v", reply)
	case results[0].Outcome != pb.Outcome_OUTCOME_FORWARDED:
		return fmt.Errorf("%w with #%d: %s", errReturned, results[0].Cause, results[0].Reason)
	}
	t.world.ledger.Forwarded(tag, results[0].Session.GetGeneration())
	return nil
}

// results brings the router's word on a packet to the UE that has sent it.
type results struct{ waiting sync.Map }

func (r *results) expect(tag ledger.Tag) <-chan error {
	result := make(chan error, 1)
	r.waiting.Store(tag, result)
	return result
}

func (r *results) give(tag ledger.Tag, err error) {
	if result, ok := r.waiting.LoadAndDelete(tag); ok {
		result.(chan error) <- err
	}
}
