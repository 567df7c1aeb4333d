package explain

import (
	"fmt"
	"slices"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/routing"
	"github.com/amf-router/amf-router/internal/tools/capture"
	"github.com/amf-router/amf-router/internal/tools/report"
)

// maxHeldResults is how many later results may wait behind one whose answer has not come.
const maxHeldResults = 2048

// comparison holds the result of each 5GSM request until the capture shows what
// its own network did with it. Results leave in the order in which they came.
type comparison struct {
	emit      func(report.Item) error
	held      []*heldResult
	waiting   map[transaction]*heldResult
	different tally
}

type transaction struct {
	ue      capture.UE
	session nas.PDUSessionID
}

type heldResult struct {
	report.Result
	transaction
	pti uint8
}

var smRequests = []nas.SMMessageType{nas.SMEstablishmentRequest, nas.SMModificationRequest, nas.SMReleaseRequest}

func (c *comparison) add(ue capture.UE, p *nas.Payload, result report.Result) error {
	header, _ := nas.ReadSMHeader(p.Payload)
	held := &heldResult{result, transaction{ue, header.PDUSessionID}, header.PTI}
	if slices.Contains(smRequests, nas.SMTypeOf(p.PayloadContainerType, p.Payload)) {
		c.waiting[held.transaction] = held
	}
	c.held = append(c.held, held)
	return c.release(maxHeldResults)
}

// release emits the results that no longer wait, and as many more as leaves at most keep.
func (c *comparison) release(keep int) error {
	for len(c.held) > 0 {
		first := c.held[0]
		if c.waiting[first.transaction] == first {
			if len(c.held) <= keep {
				return nil
			}
			delete(c.waiting, first.transaction)
		}
		c.held = c.held[1:]
		if err := c.emit(first.Result); err != nil {
			return err
		}
	}
	return nil
}

// answer notes what a downlink says of a waiting request.
func (c *comparison) answer(m capture.Message, dl *nas.DLNASTransport) {
	sm, ok := nas.ReadSM(dl.Payload)
	held := c.waiting[transaction{m.UE, sm.PDUSessionID}]
	if !ok || dl.PayloadContainerType != nas.N1SM || held == nil || held.pti != sm.PTI {
		return
	}
	delete(c.waiting, held.transaction)
	captured := &report.Captured{Frame: m.Frame, Outcome: routing.Forwarded, SMCause: sm.Cause}
	if dl.Cause != 0 && slices.Contains(smRequests, sm.MessageType) {
		captured.Outcome, captured.Cause, captured.SMCause = routing.Returned, dl.Cause, 0
		captured.Answer = fmt.Sprint("its AMF returned it with ", dl.Cause)
	} else if captured.Answer = "its AMF forwarded it, and the SMF sent " + sm.MessageType.String(); sm.Cause != 0 {
		captured.Answer += fmt.Sprint(" with 5GSM cause ", sm.Cause)
	}
	held.Captured = captured
	if captured.Differs = captured.Outcome != held.Outcome || captured.Cause != held.Cause; captured.Differs {
		c.different.add(capture.Message{Frame: held.Frame})
	}
}

func (c *comparison) warnings() []string {
	return c.different.warn("the decision differs from what the captured network did; " +
		"the configuration or the UE file may not describe that network, which `amf-router analyze` reads without either")
}
