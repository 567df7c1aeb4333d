package node

import (
	"errors"
	"math"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/nas"
)

var errCreateFailed = errors.New("the router has not confirmed the session that this accepts")

// creates follows a connection's establishment requests. An SMF's accept may overtake
// the router's result, and until that has come the session can still be lost with a
// replica. So the accept waits, and the UE never has a session that is not stored.
type creates struct {
	unanswered [nas.MaxPDUSessionID + 1]uint8
	failed     nas.SessionSet // by the latest result, or the PDU session status
}

// sessionIn returns the session of a 5GSM message of one type, or zero.
func sessionIn(transport []byte, t nas.SMMessageType) nas.PDUSessionID {
	if header := nas.SMHeaderIn(transport); header.MessageType == t && header.PDUSessionID.Valid() {
		return header.PDUSessionID
	}
	return 0
}

// sent and answered take any uplink.
func (c *creates) sent(uplink []byte) {
	if id := sessionIn(uplink, nas.SMEstablishmentRequest); id != 0 && c.unanswered[id] < math.MaxUint8 {
		c.unanswered[id]++
	}
}

func (c *creates) answered(uplink []byte, results []*pb.Result) {
	id := sessionIn(uplink, nas.SMEstablishmentRequest)
	if id == 0 {
		return
	}
	c.unanswered[id] -= min(c.unanswered[id], 1)
	if c.failed = c.failed.Without(id); len(results) == 0 || results[0].Outcome != pb.Outcome_OUTCOME_FORWARDED {
		c.failed = c.failed.With(id)
	}
}

// delays and refuses take any downlink.
func (c *creates) delays(downlink []byte) bool {
	return c.unanswered[sessionIn(downlink, nas.SMEstablishmentAccept)] > 0
}

func (c *creates) refuses(downlink []byte) bool {
	return c.failed != 0 && c.failed.Has(sessionIn(downlink, nas.SMEstablishmentAccept))
}
