package ran

import (
	"context"
	"errors"
	"fmt"
	"strings"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/router/grpcapi/convert"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
)

// NotForwardedError is the end of a procedure whose uplink reached no NF.
type NotForwardedError struct{ Result *pb.Result }

func (e *NotForwardedError) Error() string {
	return fmt.Sprintf("not forwarded (%s): %s", e.Result.Code, e.Result.Reason)
}

// CauseOf returns the 5GMM cause with which the router ended a procedure, or 0.
func CauseOf(err error) nas.Cause {
	if refusal, ok := errors.AsType[*NotForwardedError](err); ok {
		return nas.Cause(refusal.Result.Cause)
	}
	return 0
}

// Send sends any plain NAS message, and acts on the answers. If a payload is not
// forwarded, the error is a [*NotForwardedError].
func (ue *UE) Send(ctx context.Context, access nas.Access, message []byte) error {
	ue.locked(func() {
		if state := &ue.mm.Accesses[access]; state.CM == uectx.Idle {
			state.CM = uectx.Connected
		}
	})
	answered := ue.observeSent(describeUplink(message))
	response, err := ue.node.stream.SendUplink(ctx, &pb.SendUplinkRequest{
		UeId: string(ue.id), Access: convert.AccessToProto(access),
		Message: &pb.SendUplinkRequest_Octets{Octets: message}, IncludeReason: ue.node.options.Observe != nil,
	})
	if answered(response.GetResults()...); err != nil {
		return err
	}
	for _, result := range response.Results {
		ue.receive(ctx, access, &pb.Downlink{Nas: result.Downlink, N2: result.N2, Session: result.Session})
		if result.Outcome != pb.Outcome_OUTCOME_FORWARDED {
			err = errors.Join(err, &NotForwardedError{result})
		}
	}
	return errors.Join(err, response.Error.Err())
}

// SendPayload sends a payload that needs no further IE.
func (ue *UE) SendPayload(ctx context.Context, t nas.PayloadContainerType, data []byte) error {
	return ue.transport(ctx, nas.Access3GPP, nas.ULNASTransport{PayloadContainerType: t, Payload: data})
}

func (ue *UE) transport(ctx context.Context, access nas.Access, m nas.ULNASTransport) error {
	if err := m.Validate(); err != nil {
		return err
	}
	return ue.Send(ctx, access, m.Encode())
}

func describeUplink(message []byte) string {
	payloads, _ := nas.AppendPayloads(nil, message) // without any, the router says what is wrong
	var parts []string
	for i := range payloads {
		p := &payloads[i]
		text := payload.Describe(p.PayloadContainerType, p.Payload)
		if details := requestDetails(&p.ULNASTransport); len(details) > 0 {
			text += " (" + strings.Join(details, ", ") + ")"
		}
		parts = append(parts, text)
	}
	return strings.Join(parts, " + ")
}

// requestDetails lists the IEs that steer a request for a session.
func requestDetails(m *nas.ULNASTransport) (details []string) {
	if m.RequestType == nas.InitialEmergencyRequest {
		details = append(details, "emergency")
	}
	if !m.SNSSAI.IsZero() {
		details = append(details, fmt.Sprint("slice ", m.SNSSAI))
	}
	if m.DNN != "" {
		details = append(details, fmt.Sprint("DNN ", m.DNN))
	}
	if m.HasOldPDUSessionID {
		details = append(details, fmt.Sprint("replaces ", m.OldPDUSessionID))
	}
	return details
}
