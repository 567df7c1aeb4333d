package nfclient

import (
	"net/http"
	"testing"

	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/model"
)

// FuzzAnswer reads any body as each kind of answer.
func FuzzAnswer(f *testing.F) {
	contentType, data := commandAnswer()
	f.Add(contentType, data)
	for _, text := range []string{
		`{"jsonData":{"error":{"cause":"A","detail":"imsi-1"}}}`,
		`{"triggers":["SMF_SELECT_CH"],"smfSelInfo":{"candidates":{"1":{"snssai":{"sst":1,"sd":"1"},"dnns":["a"]}}}}`,
		`{"authContainer":[{"authMsgType":"AQ==","authResult":"AUTH_FAIL"}]}`,
		`{"nssai":{"defaultSingleNssais":[{"sst":16},null]},"subscribedSnssaiInfos":{"10":{"dnnInfos":[{"dnn":"*"}]}}}`,
		`{"pduSessions":{"5":{"smfInstanceId":"a"}},"emergencyInfo":{}}`,
	} {
		f.Add(sbi.MediaJSON, []byte(text))
	}
	f.Fuzz(func(t *testing.T, contentType string, data []byte) {
		response := &sbi.Response{Status: http.StatusForbidden, ContentType: contentType, Body: data}
		if text := statusError(response).Error(); len(text) > 2048 {
			t.Errorf("an error of %d bytes", len(text))
		}
		if answer, err := smAnswer(response); err != nil && hasMessage(answer) {
			t.Error("both a message and an error")
		}
		_, _ = uavAnswer(response)
		_, _ = armedTrigger(nil, response)

		var udm struct {
			model.AccessAndMobilitySubscriptionData
			model.SmfSelectionSubscriptionData
			model.UeContextInSmfData
		}
		if _, err := decode(response, &udm); err == nil {
			_, _ = model.NewSubscription(udm.Nssai, udm.SubscribedSnssaiInfos)
			_, _ = udm.UeContextInSmfData.Value()
			_, _ = udm.AccessAndMobilitySubscriptionData.Value(nil)
		}
	})
}

// FuzzChallenge checks that a challenge is refused, or fits a NAS message.
func FuzzChallenge(f *testing.F) {
	f.Add([]byte(`{"authType":"5G_AKA","5gAuthData":{"rand":"00"},"_links":{"5g-aka":[{"href":"/"}]}}`))
	f.Add([]byte(`{"authType":"EAP_AKA_PRIME","5gAuthData":"AQEABA==","_links":{"eap-session":{"href":"/"}}}`))
	f.Fuzz(func(t *testing.T, text []byte) {
		var made model.UEAuthenticationCtx
		if model.Decode(text, &made) != nil {
			return
		}
		if challenge, err := made.Value(nil); err == nil && len(challenge.EAP) > model.MaxEAPLength {
			t.Errorf("an EAP packet of %d octets", len(challenge.EAP))
		}
	})
}
