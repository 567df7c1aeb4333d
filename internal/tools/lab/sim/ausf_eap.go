package sim

import (
	"bytes"
	"net/http"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/model"
	"github.com/amf-router/amf-router/internal/tools/lab/eapaka"
)

func (ausf *AUSF) eapLink(a *authentication) map[string]model.Link {
	return map[string]model.Link{model.LinkEAPSession: {Href: ausf.uriOf(a) + "/eap-session"}}
}

// eapIdentifier differs from that of the subscriber's challenge before.
func (a *authentication) eapIdentifier() uint8 { return uint8(a.sqn / sqnStep) }

func (a *authentication) eapRequest(ue nf.UEID) []byte {
	return eapaka.Packet{
		Code: eapaka.Request, Identifier: a.eapIdentifier(), Subtype: eapaka.Challenge,
		RAND: a.vector.RAND[:], AUTN: a.vector.AUTN[:], Network: a.network,
	}.Encode(eapaka.Derive(a.vector, a.network, string(ue)).KAut)
}

// continueEAP is steps 8 to 10 of TS 33.501 6.1.3.1.
func (ausf *AUSF) continueEAP(ue nf.UEID, a *authentication, data *model.EapSession) reply {
	p, err := eapaka.Decode(data.EapPayload)
	keys, verdict := eapaka.Derive(a.vector, a.network, string(ue)), eapaka.Packet{Code: eapaka.Failure, Identifier: a.eapIdentifier()}
	switch {
	case err != nil, !a.eap, a.state == model.AuthenticationFailure, p.Code != eapaka.Response, p.Identifier != a.eapIdentifier():
	case p.Subtype == eapaka.Challenge && p.Verifies(keys.KAut) && bytes.Equal(p.RES, a.vector.RES[:]):
		a.state, verdict.Code = model.AuthenticationSuccess, eapaka.Success
		return answer(http.StatusOK, &model.EapSession{EapPayload: verdict.Encode(keys.KAut), AuthResult: a.state, Supi: string(ue), KSeaf: a.kseaf(keys.KAUSF)})
	case p.Subtype == eapaka.SynchronizationFailure && ausf.resynchronise(a, p.AUTS):
		ausf.challenge(a)
		rp := answer(http.StatusOK, &model.EapSession{EapPayload: a.eapRequest(ue), Links: ausf.eapLink(a)})
		rp.mediaType = sbi.MediaHAL
		return rp
	}
	a.state = model.AuthenticationFailure
	return answer(http.StatusOK, &model.EapSession{EapPayload: verdict.Encode(keys.KAut), AuthResult: a.state})
}

func (ausf *AUSF) resynchronise(a *authentication, auts []byte) bool {
	var token [14]byte
	copy(token[:], auts)
	sqn, err := ausf.milenage.Resynchronise(a.vector.RAND, token)
	if err == nil {
		a.sqn = sqn
	}
	return err == nil
}
