package namf_test

import (
	"context"
	"errors"
	"net/http"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/namf"
	"github.com/amf-router/amf-router/internal/router/relay"
)

const released = `{"statusInfo":{"resourceStatus":"RELEASED"}}`

func TestSubscriptions(t *testing.T) {
	s := newServer(t, namf.Options{CheckCallback: func(_ context.Context, nfType, uri string) error {
		if !strings.HasPrefix(uri, "http://"+strings.ToLower(nfType)+"/") {
			return errors.New("not allowed")
		}
		return nil
	}})
	url := root.Subscriptions(ue)
	made := s.post(url, `{"nfId":"x","n1MessageClass":"LPP","n1NotifyCallbackUri":"http://lmf/1","n2InformationClass":"NRPPa","n2NotifyCallbackUri":"http://lmf/2"}`).is(201)
	equal(t, made.Body.String(), `{"n1n2NotifySubscriptionId":"a1"}`)
	s.heard(ue, nf.N1N2Subscription{Subscriber: "x", N1Class: nf.ClassLPP, N1URI: "http://lmf/1", N2Class: nf.N2NRPPa, N2URI: "http://lmf/2"})
	s.do(http.MethodDelete, made.Header().Get("Location"), "", nil).is(204)
	s.heard(ue, "a1")

	s.post(url, `{"n1MessageClass":"UPDP","n1NotifyCallbackUri":"http://lmf/1"}`).is(403).blames("/n1NotifyCallbackUri")
	s.post(url, `{"n2InformationClass":"NRPPa","n2NotifyCallbackUri":"http://pcf/1"}`).is(403).blames("/n2NotifyCallbackUri")
	for text, field := range map[string]string{
		`{}`:                        "/n1MessageClass",
		`{"n1MessageClass":"5GMM"}`: "/n1MessageClass",
		`{"n1MessageClass":"SM"}`:   "/n1MessageClass",
		`{"n1MessageClass":"LPP"}`:  "/n1NotifyCallbackUri",
		`{"n1MessageClass":"LPP","n1NotifyCallbackUri":"file:///x"}`:                                    "/n1NotifyCallbackUri",
		`{"n1MessageClass":"LPP","n1NotifyCallbackUri":"http://lmf/` + strings.Repeat("x", 2000) + `"}`: "/n1NotifyCallbackUri",
		`{"n1MessageClass":"LPP","n2NotifyCallbackUri":"http://lmf/2"}`:                                 "/n2InformationClass",
		`{"n2InformationClass":"PWS"}`:                                                                  "/n2InformationClass",
	} {
		s.post(url, text).is(400).blames(field)
	}
	s.heard()

	s.err = relay.ErrUnknownSubscription
	equal(t, s.do(http.MethodDelete, root.Subscription(ue, "a1"), "", nil).is(404).problem().Cause, "SUBSCRIPTION_NOT_FOUND")
}

func TestSMContextStatus(t *testing.T) {
	s, key := newServer(t, namf.Options{}), nf.SessionKey{UE: ue, ID: 15, Generation: 1<<64 - 1}
	url := root.SMContextStatus(key)
	for status, gone := range map[string]bool{"RELEASED": true, "TRANSFERRED": true, "UPDATED": false} {
		s.post(url, `{"statusInfo":{"resourceStatus":"`+status+`","cause":"REL_DUE_TO_HO"}}`).is(204)
		s.heard(nf.SMContextStatus{Key: key, Released: gone, Cause: "REL_DUE_TO_HO"})
	}
	s.post(url, `{}`).is(400).blames("/statusInfo/resourceStatus")
	s.post(url+"0", released).is(404)
	s.post(strings.Replace(url, "/15/", "/16/", 1), released).is(404)
	s.heard()

	s.err = relay.ErrUnknownUE
	s.post(url, released).is(204)
}

func TestUAVNotification(t *testing.T) {
	s, url := newServer(t, namf.Options{}), root.Callback(nf.UAVCallback, ue, "")
	s.post(url, `{"notifType":"REAUTH","serviceLevelId":"FI-1","notifyCorrId":"7","authContainer":[{"authMsgType":"AQ==","authMsgPayload":{"contentId":"n1"}}]}`).is(204)
	s.heard(nf.UAVNotification{UE: ue, UAVAnswer: nf.UAVAnswer{UAVID: "FI-1", CorrelationID: "7", PayloadType: 1, Payload: n1}})
	s.post(url, `{"notifType":"REVOKE"}`).is(204)
	s.heard(nf.UAVNotification{UE: ue, Revoked: true})

	s.post(url, `{}`).is(400).blames("/notifType")
	s.post(url, `{"notifType":"OTHER"}`).is(400).blames("/notifType")
	s.post(url, `{"notifType":"REAUTH","serviceLevelId":"`+strings.Repeat("x", 256)+`"}`).is(400).blames("/serviceLevelId")
	s.post(url, `{"notifType":"REAUTH","authContainer":[{"authMsgPayload":{"contentId":"lost"}}]}`).is(400).blames("/authContainer/0/authMsgPayload/contentId")
	s.heard()
}

func TestSDMChange(t *testing.T) {
	s := newServer(t, namf.Options{})
	s.post(root.Callback(nf.SDMCallback, ue, ""), `{}`).is(400).blames("/notifyItems")
	s.heard()
	s.err = relay.ErrUnknownUE
	s.post(root.Callback(nf.SDMCallback, ue, ""), `{"notifyItems":[{"resourceId":"x","changes":[{"op":"REPLACE","path":"/a","newValue":{}}]}]}`).is(404)
}

func TestAMPolicyCallbacks(t *testing.T) {
	const armed = `,"smfSelInfo":{"unsuppDnn":true,"candidates":{"1":{"snssai":{"sst":1}}}}`
	s, url := newServer(t, namf.Options{}), root.Callback(nf.AMPolicyCallback, ue, "")
	on := []any{ue, nf.SMFSelectionTrigger{UnsupportedDNN: true, Candidates: []nf.SliceDNNs{{SNSSAI: nas.NewSNSSAI(1, nas.NoSD)}}}}
	off := []any{ue, nf.SMFSelectionTrigger{}}
	for members, want := range map[string][]any{
		`,"triggers":["SMF_SELECT_CH"]` + armed: on,
		armed:                                   on,
		`,"triggers":["LOC_CH"]` + armed:        off,
		`,"triggers":null`:                      off,
		`,"smfSelInfo":null`:                    off,
		`,"triggers":["SMF_SELECT_CH"]`:         nil,
		`,"rfsp":3`:                             nil,
	} {
		s.post(url+"/update", `{"resourceUri":"x"`+members+`}`).is(204)
		s.heard(want...)
	}
	s.post(url+"/update", `{"smfSelInfo":{"candidates":{"1":{"snssai":{"sd":"x"}}}}}`).is(400).blames("/smfSelInfo/candidates")
	s.post(url+"/terminate", `{}`).is(400).blames("/resourceUri")
	s.post(url+"/terminate", `{"resourceUri":"x","cause":"UNSPECIFIED"}`).is(204)
	s.heard("terminated", ue)
}
