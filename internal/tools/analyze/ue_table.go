package analyze

import (
	lru "container/list"
	"fmt"
	"net/netip"
	"slices"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/platform/recent"
	"github.com/amf-router/amf-router/internal/tools/capture"
)

const (
	// activeUEs is how many UEs keep their keys and their open procedures.
	activeUEs = 1 << 14
	// rememberedIdentities is how many UEs, at least, are known again when they return.
	rememberedIdentities = 1 << 16
)

// ue is what is known of a UE while it is active.
type ue struct {
	party
	keys ueKeys

	home    nas.PLMN
	allowed granted // by its last accept
	// assigned is the frame that gave the UE its 5G-GUTI.
	assigned int
	element  *lru.Element
}

type granted struct {
	slices  []nas.SNSSAI
	message string
	frame   int
}

// temporaryID is a 5G-TMSI at an AMF's address or, for a UE that changes its AMF, a whole 5G-S-TMSI.
type temporaryID struct {
	amf [16]byte
	nas.STMSI
}

func temporaryIDs(amf netip.Addr, s nas.STMSI) [2]temporaryID {
	return [2]temporaryID{{amf.As16(), nas.STMSI{TMSI: s.TMSI}}, {STMSI: s}}
}

// ueTable finds UEs by their connections and identities, and retires the one that has been silent longest.
type ueTable struct {
	active       map[number]*ue
	byActivity   lru.List
	byConnection *recent.Map[capture.Connection, number]
	byTMSI       *recent.Map[temporaryID, number]
	bySubscriber *recent.Map[string, number] // a SUPI, or a concealed SUCI that a UE repeats

	resolve   func(number) number
	newNumber func() number
	retire    func(*ue)
	returned  int // after they were retired
}

func newUETable(newNumber func() number, resolve func(number) number, retire func(*ue)) ueTable {
	return ueTable{
		active: map[number]*ue{}, newNumber: newNumber, resolve: resolve, retire: retire,
		byConnection: recent.New[capture.Connection, number](rememberedIdentities),
		byTMSI:       recent.New[temporaryID, number](2 * rememberedIdentities),
		bySubscriber: recent.New[string, number](rememberedIdentities),
	}
}

// get returns the UE with a number, or for zero a new one.
func (t *ueTable) get(n number) *ue {
	n = t.resolve(n)
	if u := t.active[n]; u != nil {
		t.byActivity.MoveToBack(u.element)
		return u
	}
	if n == 0 {
		n = t.newNumber()
	} else {
		t.returned++
	}
	if len(t.active) >= activeUEs {
		t.retireOldest()
	}
	u := &ue{party: party{number: n}}
	t.active[n], u.element = u, t.byActivity.PushBack(u)
	return u
}

func (t *ueTable) remove(u *ue) {
	t.byActivity.Remove(u.element)
	delete(t.active, u.number)
}

func (t *ueTable) retireOldest() {
	u := t.byActivity.Front().Value.(*ue)
	t.remove(u)
	t.retire(u)
}

func (t *ueTable) retireAll() {
	for len(t.active) > 0 {
		t.retireOldest()
	}
}

func (t *ueTable) warnings() []string {
	if t.returned == 0 {
		return nil
	}
	return []string{fmt.Sprintf("%d times a UE came back after %d others had been active; its keys and open procedures had been forgotten", t.returned, activeUEs)}
}

func (t *ueTable) connect(p *capture.PDU, u *ue) {
	t.byConnection.Put(p.Connection, u.number)
	switch {
	case u.IDs != "":
	case p.IDs.HasAMF:
		u.IDs = fmt.Sprint("AMF UE NGAP ID ", p.IDs.AMF)
	default:
		u.IDs = fmt.Sprint("RAN UE NGAP ID ", p.IDs.RAN)
	}
}

func (t *ueTable) ofConnection(p *capture.PDU) *ue {
	n, _ := t.byConnection.Get(p.Connection)
	u := t.get(n)
	t.connect(p, u)
	return u
}

// withIdentity returns the UE that is known by an identity, or a new one that is from then on.
func (t *ueTable) withIdentity(at capture.Association, id nas.MobileIdentity) *ue {
	var n number
	switch id.Type {
	case nas.IdentitySUCI:
		n, _ = t.bySubscriber.Get(subscriberKey(id.SUCI))
	case nas.IdentityGUTI, nas.IdentitySTMSI:
		if id.Type == nas.IdentityGUTI {
			id.STMSI = id.GUTI.STMSI()
		}
		for _, key := range temporaryIDs(at.AMF.Addr(), id.STMSI) {
			if n, _ = t.byTMSI.Get(key); n != 0 {
				return t.get(n)
			}
		}
		u := t.get(0)
		t.assign(at, u, id.STMSI, id.String())
		return u
	default:
	}
	return t.get(n)
}

func subscriberKey(s nas.SUCI) string {
	if supi := s.SUPI(); supi != "" {
		return supi
	}
	return shorten(s.String(), 128)
}

func (t *ueTable) assign(at capture.Association, u *ue, s nas.STMSI, text string) {
	u.GUTI = text
	for _, key := range temporaryIDs(at.AMF.Addr(), s) {
		t.byTMSI.Put(key, u.number)
	}
}

// identify notes the SUPI of the UE in hand. If that shows it to be another than it
// was taken for, its connection moves there.
func (a *analyzer) identify(supi string) {
	from, t := a.ue, &a.ues
	known, _ := t.bySubscriber.Get(supi)
	if from.SUPI == supi || known == from.number || from.SUPI == "" && known == 0 {
		from.SUPI = supi
		t.bySubscriber.Put(supi, from.number)
		return
	}
	to := t.get(known)
	to.SUPI, to.keys, a.ue = supi, from.keys, to
	t.bySubscriber.Put(supi, to.number)
	t.connect(a.pdu, to)
	for _, p := range slices.Clone(from.open) {
		if p.connection == a.pdu.Connection || from.SUPI == "" {
			from.close(p)
			a.keepOpen(&to.party, p)
		}
	}
	if from.SUPI == "" { // it was never anybody else
		t.remove(from)
		to.absorb(from.Subject)
		a.merged[from.number] = to.number
	}
}
