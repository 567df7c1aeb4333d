package lifecycle

import (
	"cmp"
	"slices"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// SetMMContext takes the node's word on a UE. A changed CM state is an event.
func (m *Machine) SetMMContext(mm uectx.MMContext) {
	was := m.MMContext
	m.MMContext, m.Node, m.Changed = mm, cmp.Or(mm.Node, uectx.DefaultNode), true
	for i := range m.Events {
		if e := &m.Events[i]; e.Kind == uectx.Downlink && m.Node != was.Node {
			e.FormerNode = cmp.Or(e.FormerNode, was.Node)
		}
	}
	for _, s := range slices.Clone(m.Sessions) {
		if !m.isSliceAllowed(&s) {
			m.Apply(m.Key(&s), SliceNotAllowed)
		}
	}
	m.SetActiveSMSF(mm.SMSF)
	for _, access := range accesses {
		m.Accesses[access].CM = was.Accesses[access].CM
	}
	for _, access := range accesses {
		if mm.Accesses[access].CM == uectx.Connected {
			m.applyToConnection(access, established)
		}
	}
	for _, access := range accesses {
		if cm := mm.Accesses[access].CM; cm != uectx.Connected {
			m.PageWhenIdle = m.PageWhenIdle && (cm == uectx.Idle || access != nas.Access3GPP)
			m.applyToConnection(access, released)
			m.Accesses[access].CM = cm
		}
	}
	if m.Node != was.Node {
		m.applyToConnection(nas.Access3GPP, handoverEnded)
	}
	m.resubmit(func(*uectx.Event) bool { return false }) // what waited for an access that the UE has left
	if m.Accesses[nas.Access3GPP].CM != uectx.Connected && m.Accesses[nas.AccessNon3GPP].CM != uectx.Connected {
		m.ReleaseAfterDownlink = false
	}
}

// isSliceAllowed exempts the sessions whose slice comes from the router's
// configuration rather than from the allowed NSSAI.
func (m *Machine) isSliceAllowed(s *uectx.Session) bool {
	return s.Emergency || s.SNSSAI.IsZero() || m.Flags.Has(uectx.Onboarding) || m.MayUse(s.SNSSAI) || m.MayUse(s.AlternativeSNSSAI)
}

// EndRegistration gives up everything that the UE has here and at other NFs, but its SMSF.
func (m *Machine) EndRegistration() {
	for _, s := range slices.Clone(m.Sessions) {
		m.Apply(m.Key(&s), RegistrationEnded)
	}
	// Only a downlink is lost with it. The other events are moot, and one may be what the node has acted on.
	isMoot := func(e uectx.Event) bool { return e.Kind != uectx.Downlink }
	m.fail(nf.FailureUnspecified, "the UE's registration has ended", slices.DeleteFunc(slices.Concat(m.Events, m.Waiting), isMoot)...)
	m.removeTasks(uectx.TookBack, nf.SessionKey{})
	m.stopStatusTimer(nas.Access3GPP)
	m.EndAMPolicy()
	if uri := m.UDM.ChangesURI; uri != "" {
		m.AddTask(uectx.Task{Kind: uectx.DeleteSDMSubscription, URI: uri})
	}
	m.Changed = true
	*m.UE = uectx.UE{
		Version: m.Version, Deleted: m.Deleted, ActiveSMSF: m.ActiveSMSF, Tasks: m.Tasks, Connection: m.Connection,
		MMContext: uectx.MMContext{Identity: m.Identity, Node: m.Node},
	}
}

// EndAMPolicy ends the AM policy association, if there is one.
func (m *Machine) EndAMPolicy() {
	if m.AMPolicy.URI != "" {
		m.AddTask(uectx.Task{Kind: uectx.DeleteAMPolicy, Target: m.AMPolicy.PCF, URI: m.AMPolicy.URI})
	}
	m.AMPolicy = nf.AMPolicy{}
}

// SetActiveSMSF adds the tasks that leave SMS active at that SMSF alone.
func (m *Machine) SetActiveSMSF(smsf string) {
	if m.SUPI == "" || smsf == m.ActiveSMSF {
		return
	}
	// What is outstanding at either would undo what is asked for now.
	m.Tasks = slices.DeleteFunc(m.Tasks, func(t uectx.Task) bool {
		return t.Kind == uectx.ActivateSMS || t.Kind == uectx.DeactivateSMS && t.Target == smsf
	})
	if m.ActiveSMSF != "" {
		m.AddTask(uectx.Task{Kind: uectx.DeactivateSMS, Target: m.ActiveSMSF})
	}
	if m.ActiveSMSF = smsf; smsf != "" {
		m.AddTask(uectx.Task{Kind: uectx.ActivateSMS, Target: smsf})
	}
}
