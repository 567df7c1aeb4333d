package namf

import (
	"cmp"
	"net/http"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/lenient"
	"github.com/amf-router/amf-router/internal/sbi/model"
)

var initiatedJSON = []byte(`{"cause":"` + nf.TransferInitiated + `"}`)

func (h *handler) transfer(w http.ResponseWriter, r *http.Request, ue nf.UEID) error {
	var data model.N1N2MessageTransferReqData
	request, err := read(r, &data)
	if err != nil {
		return err
	}
	if why := h.foreignTransfer(&data); why != nil {
		return h.passOn(w, r, request, why)
	}
	data.N1N2FailureTxfNotifURI = h.callback(r, data.N1N2FailureTxfNotifURI)
	t := transferReader{Transfer: nf.Transfer{UE: ue}, body: request.Body, classes: h.Classes, lenient: h.Lenient}
	if err := t.read(&data); err != nil {
		return err
	}
	if h.ReuseSMFByDefault && t.Reallocation == 0 && t.PayloadType == nas.N1SM && nas.AsksForReactivation(t.Payload) {
		t.Reallocation = nf.ReuseSMF
	}
	switch answer, err := h.relay.Transfer(r.Context(), &t.Transfer); {
	case err != nil:
		refuseTransfer(w, err)
	case answer.Cause == nf.TransferInitiated:
		sbi.Write(w, http.StatusOK, sbi.MediaJSON, initiatedJSON)
	case answer.Cause == nf.AttemptingToReachUE:
		w.Header().Set("Location", h.root.StoredMessage(ue, answer.MessageID))
		sbi.WriteJSON(w, http.StatusAccepted, model.N1N2MessageTransferRspData{Cause: answer.Cause})
	default:
		sbi.WriteJSON(w, http.StatusOK, model.N1N2MessageTransferRspData{Cause: answer.Cause})
	}
	return nil
}

// refuseTransfer gives a refusal by the UE's state the body that TS 29.518 has for it.
func refuseTransfer(w http.ResponseWriter, err error) {
	p := problemOf(err)
	if p.Status != http.StatusConflict && p.Status != http.StatusGatewayTimeout {
		refuse(w, err)
		return
	}
	note(w, err)
	sbi.WriteJSON(w, p.Status, model.N1N2MessageTransferError{Error: model.ErrorDetails{Status: p.Status, Cause: p.Cause, Detail: p.Detail}})
}

// foreignTransfer returns an error for a class that is not NAS transport's.
func (h *handler) foreignTransfer(data *model.N1N2MessageTransferReqData) error {
	if n1 := data.N1MessageContainer; n1 != nil && n1.N1MessageClass != "" {
		if _, ours := h.Classes.PayloadType(n1.N1MessageClass); !ours {
			return foreignClass("/n1MessageContainer/n1MessageClass", n1.N1MessageClass)
		}
	}
	if n2 := data.N2InfoContainer; n2 != nil {
		if class := n2.N2InformationClass; class != "" && class != nf.N2SM && class != nf.N2NRPPa {
			return foreignClass("/n2InfoContainer/n2InformationClass", class)
		}
	}
	return nil
}

func foreignClass[T nf.N1Class | nf.N2Class](field string, class T) error {
	return model.Incorrect(field, "this AMF does not serve the class %.32q here", class)
}

// A transferReader checks a request and builds its Transfer.
type transferReader struct {
	nf.Transfer
	body    sbi.Body
	classes nf.N1Classes
	lenient *lenient.Reader
}

func (t *transferReader) read(data *model.N1N2MessageTransferReqData) error {
	t.Session, t.SkipIfIdle = data.PduSessionID, data.SkipInd
	t.CorrelationID, t.FailureURI = data.LcsCorrelationID, data.N1N2FailureTxfNotifURI
	if reallocate := data.SmfReallocationInd; reallocate != nil {
		if t.Reallocation = nf.ReuseSMF; *reallocate {
			t.Reallocation = nf.ReallocateSMF
		}
	}
	// Each step builds on those before it, and the first fault is reported.
	return cmp.Or(
		t.readN1(data.N1MessageContainer),
		t.readMTData(data.MtData),
		t.readN2(data.N2InfoContainer),
		t.readSender("/nfId", data.NfID),
		t.readTargetAccess(data.TargetAccess),
		model.CheckLength("/lcsCorrelationId", t.CorrelationID, model.MaxNameLength),
		model.CheckLength("/n1n2FailureTxfNotifURI", t.FailureURI, model.MaxURILength),
		t.checkWhole(),
	)
}

func (t *transferReader) readN1(n1 *model.N1MessageContainer) (err error) {
	if n1 == nil {
		return nil
	}
	if n1.N1MessageClass == "" {
		return model.Missing("/n1MessageContainer/n1MessageClass")
	}
	t.PayloadType, _ = t.classes.PayloadType(n1.N1MessageClass)
	t.Payload, err = n1.N1MessageContent.Require(t.body, "/n1MessageContainer/n1MessageContent")
	return cmp.Or(err, t.readSender("/n1MessageContainer/nfId", n1.NfID))
}

func (t *transferReader) readMTData(data *model.RefToBinaryData) (err error) {
	if data == nil {
		return nil
	}
	if t.PayloadType != 0 {
		return model.Incorrect("/mtData", "cannot go with an n1MessageContainer")
	}
	t.PayloadType = nas.CIoTUserData
	t.Payload, err = data.Require(t.body, "/mtData")
	return err
}

func (t *transferReader) readN2(n2 *model.N2InfoContainer) error {
	const class = "/n2InfoContainer/n2InformationClass"
	switch {
	case n2 == nil:
		return nil
	case n2.N2InformationClass == "":
		return model.Missing(class)
	case t.PayloadType != 0 && t.hasSessionPayload() != (n2.N2InformationClass == nf.N2SM):
		return model.Incorrect(class, "%s cannot go with this N1 message", n2.N2InformationClass)
	case n2.N2InformationClass == nf.N2SM:
		return t.readSMInfo(n2.SmInfo)
	}
	return t.readNRPPa(n2.NrppaInfo)
}

func (t *transferReader) readSMInfo(info *model.N2SmInformation) error {
	const field = "/n2InfoContainer/smInfo"
	if info == nil {
		return model.Missing(field)
	}
	if t.Session = cmp.Or(t.Session, info.PduSessionID); info.PduSessionID != 0 && info.PduSessionID != t.Session {
		return model.Incorrect(field+"/pduSessionId", "is %d, but /pduSessionId is %d", info.PduSessionID, t.Session)
	}
	// This counts only for a session whose slice the SMF has chosen, so it refuses no transfer.
	if info.SNssai.Normalize(t.lenient, field+"/sNssai", false) == nil {
		t.SNSSAI, _ = info.SNssai.Value()
	}
	if info.N2InfoContent == nil {
		return nil
	}
	return t.readN2Content(nf.N2SM, info.N2InfoContent, field+"/n2InfoContent/ngapData", field+"/n2InfoContent/ngapIeType")
}

func (t *transferReader) readNRPPa(info *model.NrppaInformation) error {
	const field = "/n2InfoContainer/nrppaInfo"
	switch {
	case info == nil:
		return model.Missing(field)
	case info.NrppaPdu == nil:
		return model.Missing(field + "/nrppaPdu")
	}
	err := t.readN2Content(nf.N2NRPPa, info.NrppaPdu, field+"/nrppaPdu/ngapData", field+"/nrppaPdu/ngapIeType")
	t.N2.Type = cmp.Or(t.N2.Type, nf.N2NRPPaPDU)
	return cmp.Or(err, t.readSender(field+"/nfId", info.NfID))
}

func (t *transferReader) readN2Content(class nf.N2Class, content *model.N2InfoContent, dataField, typeField string) (err error) {
	t.N2Class, t.N2.Type = class, content.NgapIeType
	t.N2.Data, err = content.NgapData.Require(t.body, dataField)
	return cmp.Or(err, model.CheckLength(typeField, t.N2.Type, model.MaxNameLength))
}

// readSender keeps the first of the nfIds that a request may have.
func (t *transferReader) readSender(field, id string) error {
	t.Sender = cmp.Or(t.Sender, id)
	return model.CheckLength(field, id, model.MaxNameLength)
}

func (t *transferReader) readTargetAccess(access model.AccessType) error {
	if t.TargetAccess, t.HasTargetAccess = access.Value(); access != "" && !t.HasTargetAccess {
		return model.Incorrect("/targetAccess", "%.32q is neither %s nor %s", access, model.Access3GPP, model.AccessNon3GPP)
	}
	return nil
}

func (t *transferReader) hasSessionPayload() bool {
	return t.PayloadType == nas.N1SM || t.PayloadType == nas.CIoTUserData
}

func (t *transferReader) checkWhole() error {
	switch {
	case t.PayloadType == 0 && t.N2.IsZero():
		return &model.FieldError{Field: "/n1MessageContainer", Reason: "is required without N2 information or mtData", Missing: true}
	case !t.IsForSession():
		t.Session = 0
	case t.Session == 0:
		return model.Missing("/pduSessionId")
	case !t.Session.Valid():
		return model.Incorrect("/pduSessionId", "is %d, not 1 to %d", t.Session, nas.MaxPDUSessionID)
	}
	return nil
}
