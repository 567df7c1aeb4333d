package nfclient

import (
	"context"
	"net/http"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/model"
)

// AuthenticateUAV passes on a UAV's message. A refusal of the UAV is an answer,
// not an error.
func (c *Client) AuthenticateUAV(ctx context.Context, uas *nf.Instance, auth *nf.UAVAuthentication) (nf.UAVAnswer, error) {
	ue := &auth.Subscriber
	if ue.GPSI == "" {
		return nf.UAVAnswer{}, errNoGPSI
	}
	notificationURI, err := c.callbackURI(ctx, nf.UAVCallback, ue.ID())
	if err != nil {
		return nf.UAVAnswer{}, err
	}
	info := &model.UAVAuthInfo{
		Gpsi:                ue.GPSI,
		Pei:                 ue.PEI,
		ServiceLevelID:      auth.UAVID,
		NfType:              "AMF",
		AuthNotificationURI: notificationURI,
		AuthServerAddress:   auth.ServerAddress,
		UeLocInfo:           model.NewUserLocation(c.amf.PLMN, ue),
	}
	var parts []sbi.Part
	if len(auth.Payload) > 0 {
		info.AuthContainer, parts = []model.AuthContainer{{AuthMsgPayload: n1Ref}}, []sbi.Part{n1Part(auth.Payload)}
		if auth.PayloadType != 0 {
			info.AuthContainer[0].AuthMsgType = []byte{auth.PayloadType}
		}
	}
	request := uasAPI.request(http.MethodPost, uas, "/uav-authentications", sbi.Param{Name: "uas-nf-functionality-ind", Value: "true"})
	response, err := c.send(ctx, request, info, parts...)
	switch {
	case refusesUAV(&response):
		return nf.UAVAnswer{Result: nf.UAVRefused}, nil
	case err != nil:
		return nf.UAVAnswer{}, err
	}
	return uavAnswer(&response)
}

// refusesUAV tells a verdict on the UAV from a 403 that is meant for us, such
// as one for a token's scope.
func refusesUAV(response *sbi.Response) bool {
	if response.Status != http.StatusForbidden {
		return false
	}
	body, _ := response.Parse() // an unreadable body is no verdict
	return isServiceError(body) || response.Problem().Cause == "AUTHENTICATION_FAILURE"
}

func uavAnswer(response *sbi.Response) (nf.UAVAnswer, error) {
	var data model.UAVAuthResponse
	body, err := decode(response, &data)
	if err != nil {
		return nf.UAVAnswer{}, err
	}
	answer, err := data.Value(body)
	if err != nil {
		return nf.UAVAnswer{}, unusable(response, err)
	}
	return answer, nil
}
