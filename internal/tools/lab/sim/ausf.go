package sim

import (
	"crypto/rand"
	"encoding/hex"
	"encoding/json"
	"errors"
	"net/http"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nas/security"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/model"
)

const authentications = model.NausfAuth + "/ue-authentications"

// sqnStep leaves an SQN's five bits of IND zero (TS 33.102 C.3.2).
const sqnStep = 32

// Credentials are what an AUSF and its subscribers share.
type Credentials struct {
	K, OPc security.Key128
	// EAP has them authenticate by EAP-AKA', not 5G-AKA.
	EAP bool
}

// AUSF serves Nausf_UEAuthentication, and makes the vectors itself. Every IMSI of its PLMN is a
// subscriber. As at Open5GS, a challenge voids the one before it. A restart loses the SQNs.
type AUSF struct {
	*Server
	plmn       nas.PLMN
	milenage   *security.Milenage
	eap        atomic.Bool
	challenges atomic.Uint64

	mu     sync.Mutex // orders the challenges of a SUPI
	latest table[nf.UEID, authentication]
}

// authentication is a subscriber's latest challenge.
type authentication struct {
	id, network string
	sqn         security.SQN
	vector      security.Vector
	eap         bool
	state       model.AuthenticationResult // empty once it is removed
}

// StartAUSF returns an AUSF that is listening.
func StartAUSF(o Options, plmn nas.PLMN, credentials Credentials) (*AUSF, error) {
	ausf := &AUSF{plmn: plmn, milenage: security.NewMilenage(credentials.K, credentials.OPc)}
	server, listener, err := newServer(nf.AUSF, o, ausf)
	if err != nil {
		return nil, err
	}
	ausf.Server = server
	ausf.SetEAP(credentials.EAP)
	const one = " " + authentications + "/{id}/"
	ausf.route("POST "+authentications, "Authenticate", withJSON(ausf.authenticate))
	ausf.route("PUT"+one+"5g-aka-confirmation", "Confirm5GAKA", withAuthentication(ausf, ausf.confirm))
	ausf.route("POST"+one+"eap-session", "ContinueEAP", withAuthentication(ausf, ausf.continueEAP))
	ausf.route("DELETE"+one+"5g-aka-confirmation", "RemoveAuthentication", ausf.remove)
	ausf.route("DELETE"+one+"eap-session", "RemoveAuthentication", ausf.remove)
	return ausf, ausf.serve(listener)
}

// SetEAP chooses the method of the challenges from now on.
func (ausf *AUSF) SetEAP(eap bool) { ausf.eap.Store(eap) }

// Challenges counts those that the AUSF has made.
func (ausf *AUSF) Challenges() int { return int(ausf.challenges.Load()) }

// Resources lists the authentications that have not been removed.
func (ausf *AUSF) Resources() (resources []Resource) {
	for ue, a := range ausf.latest.snapshot() {
		if a.state != "" {
			resources = append(resources, Resource{Kind: "authentication", UE: ue, State: string(a.state)})
		}
	}
	return sortResources(resources)
}

func (ausf *AUSF) forget() { ausf.latest.clear() }

var (
	nullSchemeSUCI = regexp.MustCompile(`^suci-0-(\d{3})-(\d{2,3})-\d{1,4}-0-0-(\d+)$`)
	imsi           = regexp.MustCompile(`^imsi-\d{6,15}$`)
)

func (ausf *AUSF) authenticate(r *request, data *model.AuthenticationInfo) reply {
	supi := nullSchemeSUCI.ReplaceAllString(data.SupiOrSuci, "imsi-$1$2$3")
	switch {
	case supi == "":
		return malformed(model.Missing("/supiOrSuci"))
	case !strings.HasPrefix(data.ServingNetworkName, "5G:"):
		return problem(http.StatusForbidden, "SERVING_NETWORK_NOT_AUTHORIZED")
	case strings.HasPrefix(supi, "suci-"):
		return problem(http.StatusNotImplemented, "UNSUPPORTED_PROTECTION_SCHEME")
	case !imsi.MatchString(supi) || !strings.HasPrefix(supi, "imsi-"+ausf.plmn.MCC+ausf.plmn.MNC):
		return problem(http.StatusNotFound, "USER_NOT_FOUND")
	}
	r.UE = nf.UEID(supi)
	ausf.mu.Lock()
	defer ausf.mu.Unlock()
	last, _ := ausf.latest.get(r.UE)
	a := authentication{id: rand.Text() + "_" + supi, network: data.ServingNetworkName, sqn: last.sqn, eap: ausf.eap.Load()}
	if info := data.ResynchronizationInfo; info != nil {
		var random [16]byte
		var auts [14]byte
		err := errors.Join(model.DecodeHex("/resynchronizationInfo/rand", random[:], info.Rand), model.DecodeHex("/resynchronizationInfo/auts", auts[:], info.Auts))
		if err != nil {
			return malformed(err)
		}
		if a.sqn, err = ausf.milenage.Resynchronise(random, auts); err != nil {
			return problem(http.StatusForbidden, "AUTHENTICATION_REJECTED")
		}
	}
	ausf.challenge(&a)
	if _, ok := ausf.latest.put(r.UE, a, ausf.options.Capacity); !ok {
		return full()
	}
	rp := answer(http.StatusCreated, ausf.contextOf(r.UE, &a))
	rp.location, rp.mediaType = ausf.uriOf(&a), sbi.MediaHAL
	return rp
}

// challenge gives an authentication the vector of the next SQN.
func (ausf *AUSF) challenge(a *authentication) {
	var random [16]byte
	rand.Read(random[:])
	a.sqn = (a.sqn/sqnStep + 1) * sqnStep
	a.vector, a.state = ausf.milenage.Vector(random, a.sqn, security.SeparationBit), model.AuthenticationOngoing
	ausf.challenges.Add(1)
}

func (ausf *AUSF) uriOf(a *authentication) string { return ausf.URL() + authentications + "/" + a.id }

func (ausf *AUSF) contextOf(ue nf.UEID, a *authentication) *model.UEAuthenticationCtx {
	if a.eap {
		packet, _ := json.Marshal(a.eapRequest(ue)) // octets cannot fail
		return &model.UEAuthenticationCtx{AuthType: model.AuthTypeEAPAKAPrime, AuthData: packet, Links: ausf.eapLink(a)}
	}
	v, hxres := a.vector, security.HXRESStar(a.vector.RAND, a.xresStar())
	vector, _ := json.Marshal(model.Av5gAka{ // nor can strings
		Rand: hex.EncodeToString(v.RAND[:]), Autn: hex.EncodeToString(v.AUTN[:]), HxresStar: hex.EncodeToString(hxres[:]),
	})
	links := map[string]model.Link{model.Link5GAKA: {Href: ausf.uriOf(a) + "/5g-aka-confirmation"}}
	return &model.UEAuthenticationCtx{AuthType: model.AuthType5GAKA, AuthData: vector, Links: links}
}

func (a *authentication) xresStar() [16]byte {
	return security.RESStar(a.vector.CK, a.vector.IK, a.network, a.vector.RAND, a.vector.RES[:])
}

func (a *authentication) kseaf(kausf security.Key) string {
	key := security.KSEAF(kausf, a.network)
	return hex.EncodeToString(key[:])
}

// on calls do with the authentication in a request's path, under the lock, and keeps its changes.
func (ausf *AUSF) on(r *request, do func(*authentication) reply) reply {
	id := associationOf(r)
	ausf.mu.Lock()
	defer ausf.mu.Unlock()
	a, _ := ausf.latest.get(r.UE)
	if a.id != id || a.state == "" {
		return notFound()
	}
	rp := do(&a)
	ausf.latest.put(r.UE, a, ausf.options.Capacity)
	return rp
}

func withAuthentication[T any](ausf *AUSF, serve func(nf.UEID, *authentication, *T) reply) func(*request) reply {
	return withJSON(func(r *request, data *T) reply {
		return ausf.on(r, func(a *authentication) reply { return serve(r.UE, a, data) })
	})
}

// confirm allows no second guess.
func (*AUSF) confirm(ue nf.UEID, a *authentication, data *model.ConfirmationData) reply {
	xres := a.xresStar()
	if a.eap || a.state == model.AuthenticationFailure || data.ResStar == nil || !strings.EqualFold(*data.ResStar, hex.EncodeToString(xres[:])) {
		a.state = model.AuthenticationFailure
		return answer(http.StatusOK, &model.ConfirmationDataResponse{AuthResult: a.state})
	}
	a.state = model.AuthenticationSuccess
	kausf := security.KAUSF(a.vector.CK, a.vector.IK, a.network, a.vector.AUTN)
	return answer(http.StatusOK, &model.ConfirmationDataResponse{AuthResult: a.state, Supi: string(ue), Kseaf: a.kseaf(kausf)})
}

func (ausf *AUSF) remove(r *request) reply {
	return ausf.on(r, func(a *authentication) reply {
		*a = authentication{sqn: a.sqn}
		return noContent()
	})
}
