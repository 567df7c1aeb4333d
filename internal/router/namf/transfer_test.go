package namf_test

import (
	"errors"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/recordstore"
	"github.com/amf-router/amf-router/internal/router/namf"
	"github.com/amf-router/amf-router/internal/router/outbox"
	"github.com/amf-router/amf-router/internal/router/relay"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
	"github.com/amf-router/amf-router/internal/sbi"
)

const (
	smInfo = `"n2InfoContainer":{"n2InformationClass":"SM","smInfo":{"pduSessionId":5,"sNssai":{"sst":1,"sd":"00000A"},
		"n2InfoContent":{"ngapIeType":"PDU_RES_SETUP_REQ","ngapData":{"contentId":"n2"}}}}`
	nrppaInfo = `"n2InfoContainer":{"n2InformationClass":"NRPPa","nrppaInfo":{"nfId":"lmf","nrppaPdu":{"ngapData":{"contentId":"n2"}}}}`
)

func n1Transfer(class, more string) string {
	return `{"n1MessageContainer":{"n1MessageClass":"` + class + `","n1MessageContent":{"contentId":"n1"}}` + more + `}`
}

func TestTransfer(t *testing.T) {
	setup, slice := nf.N2Info{Type: nf.N2SetupRequest, Data: n2}, nas.NewSNSSAI(1, 10)
	for text, want := range map[string]nf.Transfer{
		n1Transfer("SM", ","+smInfo): {PayloadType: nas.N1SM, Payload: n1, Session: 5, SNSSAI: slice, N2Class: nf.N2SM, N2: setup},
		`{` + smInfo + `,"n1n2FailureTxfNotifURI":"http://smf/f","targetAccess":"NON_3GPP_ACCESS"}`: {
			Session: 5, SNSSAI: slice, N2Class: nf.N2SM, N2: setup, FailureURI: "http://smf/f", TargetAccess: nas.AccessNon3GPP, HasTargetAccess: true,
		},
		n1Transfer("SM", `,"pduSessionId":5,"skipInd":true`):             {PayloadType: nas.N1SM, Payload: n1, Session: 5, SkipIfIdle: true},
		n1Transfer("SM", `,"pduSessionId":5,"smfReallocationInd":false`): {PayloadType: nas.N1SM, Payload: n1, Session: 5, Reallocation: nf.ReuseSMF},
		n1Transfer("SM", `,"pduSessionId":5,"smfReallocationInd":true`):  {PayloadType: nas.N1SM, Payload: n1, Session: 5, Reallocation: nf.ReallocateSMF},
		`{"pduSessionId":5,"mtData":{"contentId":"n1"}}`:                 {PayloadType: nas.CIoTUserData, Payload: n1, Session: 5},
		n1Transfer("SMS", `,"pduSessionId":99`):                          {PayloadType: nas.SMS, Payload: n1},
		n1Transfer("LPP", `,"lcsCorrelationId":"c","nfId":"lmf"`):        {PayloadType: nas.LPP, Payload: n1, CorrelationID: "c", Sender: "lmf"},
		n1Transfer("LCS", ""):    {PayloadType: nas.LocationServices, Payload: n1},
		n1Transfer("UPDP", ""):   {PayloadType: nas.UEPolicy, Payload: n1},
		n1Transfer("UPP-CM", ""): {PayloadType: nas.UPPCMI, Payload: n1},
		n1Transfer("SLPP", ""):   {PayloadType: nas.SLPP, Payload: n1},
		`{` + nrppaInfo + `}`:    {N2Class: nf.N2NRPPa, N2: nf.N2Info{Type: nf.N2NRPPaPDU, Data: n2}, Sender: "lmf"},
	} {
		s := newServer(t, namf.Options{Classes: nf.N1Classes{SLPP: "SLPP"}})
		equal(t, s.post(root.Transfer(ue), text).is(200).Body.String(), `{"cause":"N1_N2_TRANSFER_INITIATED"}`)
		want.UE = ue
		s.heard(want)
	}
}

// OAI's SMF, as in its public captures.
func TestTransferInOtherForms(t *testing.T) {
	s := newServer(t, namf.Options{})
	text := `{` + strings.Replace(smInfo, "00000A", "123", 1) + `,"n1n2FailureTxfNotifURI":"192.0.2.1:8080/failure"}`
	s.post(root.Transfer("208950000000031"), text).is(200)
	s.heard(nf.Transfer{
		UE: "imsi-208950000000031", Session: 5, N2Class: nf.N2SM, N2: nf.N2Info{Type: nf.N2SetupRequest, Data: n2}, FailureURI: "http://192.0.2.1:8080/failure",
	})
}

func TestCause39AloneMeansReuseBySetting(t *testing.T) {
	for cause, bySetting := range map[byte]nf.Reallocation{39: nf.ReuseSMF, 26: 0} {
		n1 := []byte{0x2e, 5, 0, byte(nas.SMModificationCommand), 0x59, cause}
		contentType, body := sbi.Body{JSON: []byte(n1Transfer("SM", `,"pduSessionId":5`)), Parts: []sbi.Part{{ID: "n1", ContentType: sbi.MediaNAS, Data: n1}}}.Encode()
		for set, want := range map[bool]nf.Reallocation{true: bySetting, false: 0} {
			s := newServer(t, namf.Options{ReuseSMFByDefault: set})
			s.do("POST", root.Transfer(ue), contentType, body).is(200)
			s.heard(nf.Transfer{UE: ue, PayloadType: nas.N1SM, Payload: n1, Session: 5, Reallocation: want})
		}
	}
}

func TestTransferAnswers(t *testing.T) {
	s := newServer(t, namf.Options{})
	s.answer = nf.TransferAnswer{Cause: nf.AttemptingToReachUE, MessageID: 12}
	paging := s.post(root.Transfer(ue), n1Transfer("SMS", "")).is(202)
	equal(t, paging.Body.String(), `{"cause":"ATTEMPTING_TO_REACH_UE"}`)
	equal(t, paging.Header().Get("Location"), root.StoredMessage(ue, 12))

	s.answer = nf.TransferAnswer{Cause: nf.N1NotTransferred}
	equal(t, s.post(root.Transfer(ue), n1Transfer("SMS", "")).is(200).Body.String(), `{"cause":"N1_MSG_NOT_TRANSFERRED"}`)

	for err, want := range map[error]struct {
		status int
		cause  string
		shown  bool
	}{
		relay.ErrUnknownUE:           {404, "CONTEXT_NOT_FOUND", false},
		relay.ErrUnknownSession:      {404, "CONTEXT_NOT_FOUND", true},
		relay.ErrInvalid:             {400, "MANDATORY_IE_INCORRECT", true},
		lifecycle.ErrHandoverOngoing: {409, "TEMPORARY_REJECT_HANDOVER_ONGOING", true},
		lifecycle.ErrIdle:            {409, "UE_IN_CM_IDLE_STATE", true},
		lifecycle.ErrUnreachable:     {504, "UE_NOT_REACHABLE", true},
		relay.ErrLimit:               {503, "INSUFFICIENT_RESOURCES", true},
		outbox.ErrFull:               {503, "INSUFFICIENT_RESOURCES", false},
		relay.ErrOverloaded:          {503, "NF_CONGESTION", false},
		recordstore.ErrUnavailable:   {503, "", false},
		errors.New("other"):          {500, "SYSTEM_FAILURE", false},
	} {
		s.err = fmt.Errorf("%w: particulars", err)
		problem := s.post(root.Transfer(ue), n1Transfer("SMS", "")).is(want.status).problem()
		equal(t, problem.Cause, want.cause)
		equal(t, strings.Contains(problem.Detail, "particulars"), want.shown)
	}
}

func TestMalformedTransfer(t *testing.T) {
	const content, info = "/n1MessageContainer/n1MessageContent", "/n2InfoContainer/smInfo"
	long := quoted(strings.Repeat("x", 5000))
	n2With := func(old, replacement string) string { return "{" + strings.Replace(smInfo, old, replacement, 1) + "}" }
	for text, field := range map[string]string{
		`{}`:                        "/n1MessageContainer",
		`[]`:                        "/",
		`{"n1MessageContainer":{}}`: "/n1MessageContainer/n1MessageClass",
		n1Transfer("5GMM", ""):      "/n1MessageContainer/n1MessageClass",
		`{"n1MessageContainer":{"n1MessageClass":` + long + `}}`:     "/n1MessageContainer/n1MessageClass",
		`{"n1MessageContainer":{"n1MessageClass":"SMS"}}`:            content,
		strings.Replace(n1Transfer("SMS", ""), `"n1"`, long, 1):      content + "/contentId",
		strings.Replace(n1Transfer("SMS", ""), `"n1"`, `"empty"`, 1): content,
		strings.Replace(n1Transfer("SMS", ""), `"n1"`, `1`, 1):       content + "/contentId",
		n1Transfer("SM", ""):                                                "/pduSessionId",
		n1Transfer("SM", `,"pduSessionId":16`):                              "/pduSessionId",
		n1Transfer("SM", `,"pduSessionId":256`):                             "/pduSessionId",
		n1Transfer("SM", `,"pduSessionId":"5"`):                             "/pduSessionId",
		n1Transfer("SM", `,"pduSessionId":6,`+smInfo):                       info + "/pduSessionId",
		n1Transfer("SMS", `,"mtData":{"contentId":"n1"}`):                   "/mtData",
		n1Transfer("SMS", `,"skipInd":"yes"`):                               "/skipInd",
		n1Transfer("SMS", `,"targetAccess":"WIFI"`):                         "/targetAccess",
		n1Transfer("LPP", `,"lcsCorrelationId":`+long):                      "/lcsCorrelationId",
		n1Transfer("LPP", `,"nfId":`+long):                                  "/nfId",
		n1Transfer("LPP", `,"n1n2FailureTxfNotifURI":`+long):                "/n1n2FailureTxfNotifURI",
		n1Transfer("SMS", `,`+smInfo):                                       "/n2InfoContainer/n2InformationClass",
		n1Transfer("SM", `,"pduSessionId":5,`+nrppaInfo):                    "/n2InfoContainer/n2InformationClass",
		n2With(`"SM"`, `"PWS"`):                                             "/n2InfoContainer/n2InformationClass",
		n2With(`"smInfo"`, `"other"`):                                       info,
		n2With(`"n2"`, `"lost"`):                                            info + "/n2InfoContent/ngapData/contentId",
		n2With(`"PDU_RES_SETUP_REQ"`, long):                                 info + "/n2InfoContent/ngapIeType",
		`{"n2InfoContainer":{"n2InformationClass":"NRPPa","nrppaInfo":{}}}`: "/n2InfoContainer/nrppaInfo/nrppaPdu",
	} {
		s := newServer(t, namf.Options{})
		s.post(root.Transfer(ue), text).is(400).blames(field)
		s.heard()
	}
}

func TestUnreadableTransfer(t *testing.T) {
	s, url := newServer(t, namf.Options{}), root.Transfer(ue)
	withN1 := func(size int) answer {
		contentType, data := sbi.Body{JSON: []byte(n1Transfer("SMS", "")), Parts: []sbi.Part{{ID: "n1", Data: make([]byte, size)}}}.Encode()
		return s.do(http.MethodPost, url, contentType, data)
	}
	withN1(1 << 16).is(400).blames("/n1MessageContainer/n1MessageContent")
	withN1(sbi.MaxRequestSize).is(413)
	s.do(http.MethodPost, url, "text/plain", []byte("x")).is(415)
	s.do(http.MethodPost, url, "multipart/related; boundary=b", []byte("--b\r\n\r\n{}")).is(400)
	for _, text := range []string{``, `{`, strings.Repeat("[", 100)} {
		equal(t, s.post(url, text).is(400).problem().Cause, sbi.CauseInvalidMsgFormat)
	}
	s.heard()
	withN1(1<<16 - 1).is(200)
}
