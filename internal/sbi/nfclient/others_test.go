package nfclient_test

import (
	"errors"
	"testing"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/sbitest"
)

const policies = "/npcf-am-policy-control/v1/policies"

func TestAMPolicy(t *testing.T) {
	const candidates = `"smfSelInfo":{"unsuppDnn":true,"candidates":{"1":{"snssai":{"sst":1},"dnns":["old"]},"2":null}}`
	p := newPeer(t,
		created(policies+"/1", `{"triggers":["LOC_CH","SMF_SELECT_CH"],`+candidates+`}`),
		answer(200, `{"smfSelInfo":{"dnn":"new"}}`), answer(200, `{}`), noContent,
		created(policies+"/2", `{"triggers":["LOC_CH"],`+candidates+`}`))
	policy, err := p.CreateAMPolicy(t.Context(), p.instance(), alice)
	testenv.Must(t, err)
	p.request(0, "POST", policies).has(`{"supi":"` + supi + `","notificationUri":"` + callbacks + `/am-policy",
		"accessType":"3GPP_ACCESS","servingPlmn":` + plmnJSON + `,"suppFeat":"08","guami":null}`)
	equal(t, policy, nf.AMPolicy{PCF: "nf-a", URI: p.url + policies + "/1", Trigger: nf.SMFSelectionTrigger{
		UnsupportedDNN: true, Candidates: []nf.SliceDNNs{{SNSSAI: slice1, DNNs: []nas.DNN{"old"}}},
	}})

	for _, want := range []nas.DNN{"new", ""} {
		got, err := p.ReplaceDNN(t.Context(), policy, nf.DNNQuestion{SNSSAI: slice1, MappedSNSSAI: slice2, DNN: "old"})
		testenv.Must(t, err)
		equal(t, got, want)
	}
	p.request(1, "POST", policies+"/1/update").is(`{"triggers":["SMF_SELECT_CH"],
		"smfSelInfo":{"snssai":{"sst":1},"mappingSnssai":{"sst":1,"sd":"010203"},"dnn":"old"}}`)
	testenv.Must(t, p.DeleteAMPolicy(t.Context(), policy.URI))
	p.request(3, "DELETE", policies+"/1")

	policy, err = p.CreateAMPolicy(t.Context(), p.instance(), alice)
	testenv.Must(t, err)
	equal(t, policy.Trigger, nf.SMFSelectionTrigger{})
}

func TestUnreadableAMPolicyIsDeleted(t *testing.T) {
	p := newPeer(t, created(policies+"/1", `{"triggers":1}`), noContent)
	_, err := p.CreateAMPolicy(t.Context(), p.instance(), alice)
	mentions(t, err, "/triggers")
	p.request(1, "DELETE", policies+"/1")
}

func TestSMS(t *testing.T) {
	const context = "/nsmsf-sms/v2/ue-contexts/" + supi
	p := newPeer(t, noContent, answer(200, `{"deliveryStatus":"SMS_DELIVERY_PENDING"}`), answer(200, `{"deliveryStatus":"SMS_DELIVERY_FAILED"}`), noContent)
	testenv.Must(t, p.ActivateSMS(t.Context(), p.instance(), alice))
	p.request(0, "PUT", context).has(`{"supi":"` + supi + `","amfId":"` + amf.InstanceID + `","accessType":"3GPP_ACCESS"}`)
	testenv.Must(t, p.SendSMS(t.Context(), p.instance(), alice, n1))
	p.request(1, "POST", context+"/sendsms").carries(sbi.MediaSMS, n1)
	equal(t, errors.Is(p.SendSMS(t.Context(), p.instance(), alice, n1), nf.ErrRefused), true)
	testenv.Must(t, p.DeactivateSMS(t.Context(), p.instance(), supi))
	p.request(3, "DELETE", context)
}

func TestAuthenticateUAV(t *testing.T) {
	drone := &nf.UAVAuthentication{Subscriber: alice, UAVID: "FI-1", ServerAddress: "uss.example", PayloadType: 1, Payload: n1}
	drone.Subscriber.GPSI = "msisdn-15550100001"
	for name, c := range map[string]struct {
		response sbitest.Response
		want     nf.UAVAnswer
		fault    string
	}{
		"goes on": {
			answer(200, `{"serviceLevelId":"FI-2","notifyCorrId":"7","authContainer":[{"authMsgType":"Ag==","authMsgPayload":{"contentId":"a"}}]}`, part("a", n2)),
			nf.UAVAnswer{UAVID: "FI-2", CorrelationID: "7", PayloadType: 2, Payload: n2}, "",
		},
		"authorized":   {answer(200, `{"authContainer":[{"authResult":"AUTH_SUCCESS"}]}`), nf.UAVAnswer{Result: nf.UAVAuthorized}, ""},
		"Release 17":   {answer(200, `{"authResult":"AUTH_FAIL","authMsg":{"contentId":"a"}}`, part("a", n2)), nf.UAVAnswer{Result: nf.UAVRefused, Payload: n2}, ""},
		"refused":      {answer(403, `{"error":{"status":403}}`), nf.UAVAnswer{Result: nf.UAVRefused}, ""},
		"our token":    {answer(403, `{"detail":"wrong scope"}`), nf.UAVAnswer{}, "wrong scope"},
		"missing part": {answer(200, `{"authContainer":[{"authMsgPayload":{"contentId":"a"}}]}`), nf.UAVAnswer{}, "/authContainer/0/authMsgPayload"},
	} {
		t.Run(name, func(t *testing.T) {
			p := newPeer(t, c.response)
			got, err := p.AuthenticateUAV(t.Context(), p.instance(), drone)
			if c.fault != "" {
				mentions(t, err, c.fault)
			} else {
				testenv.Must(t, err)
			}
			equal(t, got, c.want)
			p.request(0, "POST", "/nnef-authentication/v1/uav-authentications").has(`{"gpsi":"msisdn-15550100001","serviceLevelId":"FI-1",
				"nfType":"AMF","authServerAddress":"uss.example","authNotificationURI":"`+callbacks+`/uav-authentication",
				"authContainer":[{"authMsgType":"AQ==","authMsgPayload":{"contentId":"n1"}}]}`).carries(sbi.MediaNAS, n1)
		})
	}

	p := newPeer(t)
	_, err := p.AuthenticateUAV(t.Context(), p.instance(), &nf.UAVAuthentication{Subscriber: alice})
	mentions(t, err, "GPSI")
}

func TestNotifications(t *testing.T) {
	p := newPeer(t, noContent, noContent, noContent, noContent)
	n := nf.Notification{Subscriber: alice, URI: p.url + "/cb", SubscriptionID: "s", CorrelationID: "c", Class: nf.ClassLCS, N1: n1, PRU: true, ControlPlaneCIoT: true}
	testenv.Must(t, p.Notify(t.Context(), nf.LMF, &n))
	p.request(0, "POST", "/cb").has(`{"n1NotifySubscriptionId":"s","lcsCorrelationId":"c","supi":"`+supi+`","pruInd":"STATIONARY_PRU",
		"cIoT5GSOptimisation":true,"tai":`+taiJSON+`,"ncgi":{"plmnId":`+plmnJSON+`,"nrCellId":"000000123"},
		"n1MessageContainer":{"n1MessageClass":"LCS","n1MessageContent":{"contentId":"n1"}}}`).carries(sbi.MediaNAS, n1)

	n.Subscriber.Location = nf.Location{}
	testenv.Must(t, p.Notify(t.Context(), nf.LMF, &n))
	p.request(1, "POST", "/cb").has(`{"tai":null,"ncgi":null}`)

	n.N2 = nf.N2Info{Data: n2}
	testenv.Must(t, p.Notify(t.Context(), nf.LMF, &n))
	p.request(2, "POST", "/cb").has(`{"n2NotifySubscriptionId":"s","lcsCorrelationId":"c"}`).carries(sbi.MediaNGAP, n2)

	testenv.Must(t, p.NotifyTransferFailure(t.Context(), nf.TransferFailure{URI: p.url + "/cb", UE: supi, MessageID: 12, Cause: nf.UENotResponding}))
	p.request(3, "POST", "/cb").is(`{"cause":"UE_NOT_RESPONDING","n1n2MsgDataUri":"` + advertise + `/namf-comm/v1/ue-contexts/` + supi + `/n1-n2-messages/12"}`)
}
