package sim

import (
	"context"
	"fmt"
	"net/http"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi/model"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
)

// UAVState is how far a UAV's authentication has come.
type UAVState string

// The states of a UAV.
const (
	UAVChallenged UAVState = "challenged"
	UAVAuthorized UAVState = "authorized"
	UAVRefused    UAVState = "refused"
)

type uav struct {
	id, notifyURI string
	state         UAVState
}

// UASNF serves Nnef_Authentication, and is the UAS service supplier too: it
// authorizes a UAV that answers each [payload.Challenge]. It knows UEs by their GPSI.
type UASNF struct {
	*Server
	rounds uint8
	uavs   table[string, uav]
}

// StartUASNF returns a UAS-NF that is listening, and sets a UAV that many challenges.
func StartUASNF(o Options, rounds uint8) (*UASNF, error) {
	uas := &UASNF{rounds: rounds}
	server, listener, err := newServer(nf.UASNF, o, uas)
	if err != nil {
		return nil, err
	}
	uas.Server = server
	uas.route("POST "+model.NnefAuthentication+"/uav-authentications", "AuthenticateAuthorize", withJSON(uas.authenticate))
	return uas, uas.serve(listener)
}

// Reauthenticate challenges a UAV again. The UE's answers come later.
func (uas *UASNF) Reauthenticate(ctx context.Context, gpsi string) error {
	return uas.tell(ctx, gpsi, model.Reauth, UAVChallenged, payload.Challenge(1))
}

// Revoke withdraws a UAV's authorization.
func (uas *UASNF) Revoke(ctx context.Context, gpsi string) error {
	return uas.tell(ctx, gpsi, model.Revoke, UAVRefused, nil)
}

// State returns that of the UAV with a GPSI, or "".
func (uas *UASNF) State(gpsi string) UAVState {
	known, _ := uas.uavs.get(gpsi)
	return known.state
}

// Resources lists the UAVs.
func (uas *UASNF) Resources() []Resource {
	return uas.uavs.resources(func(gpsi string, known uav) Resource {
		return Resource{Kind: "uav", UE: nf.UEID(gpsi), State: string(known.state)}
	})
}

func (uas *UASNF) forget() { uas.uavs.clear() }

func (uas *UASNF) authenticate(r *request, data *model.UAVAuthInfo) reply {
	r.UE = nf.UEID(data.Gpsi)
	var response []byte
	for _, container := range data.AuthContainer {
		response = r.carries(nas.ServiceLevelAA, container.AuthMsgPayload)
	}
	known := uav{id: data.ServiceLevelID, notifyURI: data.AuthNotificationURI}
	verdict := &model.UAVAuthResponse{Gpsi: data.Gpsi, ServiceLevelID: known.id, NotifyCorrID: data.Gpsi}
	rp := answer(http.StatusOK, verdict)
	switch round := payload.RoundOf(response); {
	case len(response) > 0 && round == 0:
		known.state = UAVRefused
		rp = answer(http.StatusForbidden, &model.UAVAuthFailure{Error: model.ErrorDetails{Status: http.StatusForbidden, Cause: "AUTHENTICATION_FAILURE"}})
	case round < uas.rounds:
		known.state, verdict.AuthContainer = UAVChallenged, challengeContainer()
		rp.payloadType, rp.payload = nas.ServiceLevelAA, payload.Challenge(round+1)
	default:
		known.state, verdict.AuthContainer = UAVAuthorized, []model.AuthContainer{{AuthResult: model.AuthSuccess}}
	}
	if _, ok := uas.uavs.put(data.Gpsi, known, uas.options.Capacity); !ok {
		return full()
	}
	return rp
}

func challengeContainer() []model.AuthContainer {
	return []model.AuthContainer{{AuthMsgType: []byte{byte(nas.AAPayloadUUAA)}, AuthMsgPayload: model.Ref(n1ID)}}
}

func (uas *UASNF) tell(ctx context.Context, gpsi string, what model.NotifType, state UAVState, challenge []byte) error {
	known, ok := uas.uavs.get(gpsi)
	if !ok {
		return fmt.Errorf("no UAV has this GPSI: %w", ErrNoContext)
	}
	known.state = state
	uas.uavs.put(gpsi, known, uas.options.Capacity)
	data := &model.AuthNotification{Gpsi: gpsi, ServiceLevelID: known.id, NotifyCorrID: gpsi, NotifType: what}
	if challenge != nil {
		data.AuthContainer = challengeContainer()
	}
	_, err := uas.call(ctx, call{
		operation: "UAVAuthNotify", uri: known.notifyURI, ue: nf.UEID(gpsi),
		message: message{json: data, payloadType: nas.ServiceLevelAA, payload: challenge},
	})
	return err
}
