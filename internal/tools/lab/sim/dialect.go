package sim

import (
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi/model"
	"github.com/amf-router/amf-router/internal/smfselect"
)

// A Dialect is how one core's NFs differ from the specification, faults
// included. The zero value does not differ. A dialect writes its JSON as text, so
// that it shares no reading with package model.
type Dialect struct {
	// quirks go round operations, by their names.
	quirks map[string]quirk
	// wrap goes round an NF's whole handler.
	wrap func(nf.Type, http.Handler) http.Handler
	// transfer changes an SMF's N1N2MessageTransfer.
	transfer func(*model.N1N2MessageTransferReqData)
	// profile changes what the NRF lists for an NF.
	profile func(p object, s *Server)

	counterReferences bool // else UUIDs
	referencePrefix   string
	newInstanceIDs    bool // an SMF has another after each restart
	acceptsFirst      bool // before the 201
	keepsReleased     bool // a released session's context stays, and nobody is told
	wantsTokens       bool // at the NRF
	keepsProfiles     bool // however long no heartbeat comes
}

// A quirk serves an operation, by way of the usual code or without it.
type quirk func(s *Server, r *request, usual func(*request) reply) reply

type object = map[string]any

var dialects = map[string]*Dialect{"free5gc": &free5GC, "open5gs": &open5GS, "sd-core": &sdCore, "oai": &oai}

// DialectNames lists the names that [ParseDialect] takes.
func DialectNames() []string { return slices.Sorted(maps.Keys(dialects)) }

// ParseDialect returns a core's dialect, or for "" the specification's.
func ParseDialect(name string) (Dialect, error) {
	plain := strings.NewReplacer("-", "", "_", "")
	for known, dialect := range dialects {
		if strings.EqualFold(plain.Replace(name), plain.Replace(known)) {
			return *dialect, nil
		}
	}
	if name != "" {
		return Dialect{}, fmt.Errorf("no dialect is called %.32q: use %s", name, strings.Join(DialectNames(), ", "))
	}
	return Dialect{}, nil
}

func (s *Server) dialect() *Dialect { return &s.options.Network.dialect }

// inDialect returns an operation as the NF's dialect has it.
func (s *Server) inDialect(operation string, usual func(*request) reply) func(*request) reply {
	if quirk := s.dialect().quirks[operation]; quirk != nil {
		return func(r *request) reply { return quirk(s, r, usual) }
	}
	return usual
}

// text returns a reply whose JSON is written out.
func text(status int, format string, args ...any) reply {
	return answer(status, json.RawMessage(fmt.Sprintf(format, args...)))
}

// always returns a quirk that has one answer, and does nothing.
func always(rp reply) quirk { return func(*Server, *request, func(*request) reply) reply { return rp } }

// after returns a quirk that changes the usual reply.
func after(change func(*reply)) quirk {
	return func(_ *Server, r *request, usual func(*request) reply) reply {
		rp := usual(r)
		change(&rp)
		return rp
	}
}

// members returns the JSON of a reply as an object, whose changes are the reply's.
func (rp *reply) members() object {
	encoded, _ := json.Marshal(rp.json) // it is the simulator's own
	members := object{}
	_ = json.Unmarshal(encoded, &members)
	rp.json = members
	return members
}

// cause returns that of a reply which is a problem.
func (rp reply) cause() string {
	cause, _ := rp.members()["cause"].(string)
	return cause
}

// members returns the JSON of a request. What is malformed has none.
func (r *request) members() (members object) {
	_ = json.Unmarshal(r.body.JSON, &members)
	return members
}

// lacks returns the first of some members that a request does not have, or "".
func (r *request) lacks(names ...string) string {
	members := r.members()
	if i := slices.IndexFunc(names, func(name string) bool { return members[name] == nil }); i >= 0 {
		return names[i]
	}
	return ""
}

// carriesSM reports whether an update has a 5GSM message of that type.
func (r *request) carriesSM(t nas.SMMessageType) bool {
	var data model.SmContextUpdateData
	_ = json.Unmarshal(r.body.JSON, &data) // what is malformed carries nothing
	header, _ := nas.ReadSMHeader(data.N1SmMsg.In(r.body))
	return header.MessageType == t
}

// readCreate returns a create as the SMFs of all four cores read it, without its
// replacements, and leaves r so. It reports whether the SMF serves its slice and DNN.
func (s *Server) readCreate(r *request) (data model.SmContextCreateData, served bool) {
	if json.Unmarshal(r.body.JSON, &data) != nil {
		return data, true // the usual code refuses it
	}
	data.SelectedDnn, data.AltSnssai, data.AltHplmnSnssai = "", nil, nil
	r.body.JSON, _ = json.Marshal(&data) // it has just been read
	r.UE, r.Session = nf.UEID(data.Supi), data.PduSessionID
	snssai, _ := data.SNssai.Value()
	serves := func(slice nf.SliceCoverage) bool {
		return smfselect.CoversSlice(slice, snssai) && smfselect.CoversDNN(slice, data.Dnn)
	}
	return data, len(s.options.Slices) == 0 || slices.ContainsFunc(s.options.Slices, serves)
}

// rejectCreate returns an error with a PDU SESSION ESTABLISHMENT REJECT.
func rejectCreate(r *request, data *model.SmContextCreateData, cause string, smCause nas.SMCause) reply {
	request, _ := nas.ReadSMHeader(r.carries(nas.N1SM, data.N1SmMsg))
	return smError(http.StatusForbidden, cause, (&smContext{request: request}).reject(smCause).Encode())
}

// createByNRF serves a create for an SMF that finds the AMF at the NRF: without
// a profile there it still answers 201, but sends no accept.
func (s *Server) createByNRF(r *request, data *model.SmContextCreateData, usual func(*request) reply) reply {
	r.unreachable = !s.options.Network.hasAMF(data.ServingNfID)
	return usual(r)
}

// renameLink gives the link of a challenge another name or form.
func renameLink(rp *reply, rewrite func(name string, link any) (string, any)) {
	if links, ok := rp.members()["_links"].(object); ok {
		for name, link := range maps.Clone(links) {
			delete(links, name)
			name, link = rewrite(name, link)
			links[name] = link
		}
	}
}

// servicesOf returns the services of a profile.
func servicesOf(p object) []object { return p["nfServices"].([]object) } //nolint:forcetypeassert // profileOf makes it
