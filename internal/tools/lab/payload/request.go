package payload

import "github.com/amf-router/amf-router/internal/nas"

// SessionRequest returns the uplink that a UE sends with a request type: a
// modification request, a release request if there is no type, and else an
// establishment request. A zero slice or DNN is left out.
func SessionRequest(id nas.PDUSessionID, t nas.RequestType, snssai nas.SNSSAI, dnn nas.DNN) nas.ULNASTransport {
	header := nas.SMHeader{PDUSessionID: id, PTI: 1, MessageType: nas.SMEstablishmentRequest}
	switch t {
	case nas.ModificationRequest:
		header.MessageType = nas.SMModificationRequest
	case nas.NoRequestType:
		header.MessageType = nas.SMReleaseRequest
	}
	return nas.ULNASTransport{
		PayloadContainerType: nas.N1SM, Payload: SM{SMHeader: header}.Encode(),
		PDUSessionID: id, HasPDUSessionID: true, RequestType: t, SNSSAI: snssai, DNN: dnn,
	}
}
