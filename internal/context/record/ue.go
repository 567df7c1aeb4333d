package record

import (
	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

func ueFields(c *coder, u *uectx.UE) {
	boolean(c, 1, &u.Deleted)
	nested(c, 2, &u.MMContext, mmContextFields)
	list(c, 3, &u.Sessions, sessionFields)
	nested(c, 4, &u.UDM, udmFields)
	nested(c, 5, &u.AMPolicy, amPolicyFields)
	list(c, 6, &u.N1N2Subscriptions, n1n2SubscriptionFields)
	list(c, 7, &u.Correlations, correlationFields)
	nested(c, 8, &u.UAS, uasFields)
	text(c, 9, &u.ActiveSMSF)
	instant(c, 10, &u.SORProvisioned)
	instant(c, 11, &u.UPUProvisioned)
	instant(c, 12, &u.HandoverUntil)
	boolean(c, 13, &u.ReleaseAfterDownlink)
	list(c, 14, &u.Waiting, eventFields)
	instant(c, 15, &u.PagingUntil)
	list(c, 16, &u.Events, eventFields)
	instant(c, 17, &u.EventsDue)
	list(c, 18, &u.Tasks, taskFields)
	number(c, 19, &u.Connection)
	number(c, 20, &u.HandoverSessions)
	boolean(c, 25, &u.PageWhenIdle)
	number(c, 30, &u.Registration)
	number(c, 40, &u.SignedCallbacks)
}

func sessionFields(c *coder, s *uectx.Session) {
	number(c, 1, &s.ID)
	number(c, 2, &s.Generation)
	text(c, 3, &s.SMF)
	text(c, 4, &s.Reference)
	instant(c, 5, &s.PendingUntil)
	snssai(c, 6, &s.SNSSAI)
	snssai(c, 7, &s.MappedSNSSAI)
	snssai(c, 8, &s.AlternativeSNSSAI)
	text(c, 9, &s.DNN)
	bounded(c, 10, &s.Access, nas.AccessNon3GPP)
	boolean(c, 11, &s.MultiAccess)
	boolean(c, 12, &s.Emergency)
	boolean(c, 13, &s.UserPlane)
	boolean(c, 14, &s.ControlPlaneOnly)
	bounded(c, 15, &s.Reallocation, nf.ReallocateSMF)
	instant(c, 16, &s.ReleasedUntil)
	text(c, 17, &s.Predecessor.SMF)
	text(c, 18, &s.Predecessor.Reference)
	number(c, 19, &s.Awaits)
	bounded(c, 20, &s.Move.Access, nas.AccessNon3GPP)
	boolean(c, 21, &s.Move.MultiAccess)
	boolean(c, 22, &s.ReleasedOn[nas.Access3GPP])
	boolean(c, 23, &s.ReleasedOn[nas.AccessNon3GPP])
	instant(c, 24, &s.SetupSentUntil)
	number(c, 25, &s.Incarnation)
	number(c, 26, &s.Predecessor.Incarnation)
	number(c, 27, &s.CreatedAt)
}

func udmFields(c *coder, d *uectx.UDMData) {
	optional(c, 1, &d.Subscription, subscriptionFields)
	instant(c, 2, &d.SubscriptionAt)
	list(c, 3, &d.StoredSMFs, storedSMFFields)
	instant(c, 4, &d.StoredSMFsAt)
	text(c, 5, &d.ChangesURI)
}

func amPolicyFields(c *coder, p *nf.AMPolicy) {
	text(c, 1, &p.PCF)
	text(c, 2, &p.URI)
	boolean(c, 3, &p.Trigger.UnsupportedDNN)
	list(c, 4, &p.Trigger.Candidates, sliceDNNsFields)
}

func sliceDNNsFields(c *coder, s *nf.SliceDNNs) {
	snssai(c, 1, &s.SNSSAI)
	list(c, 2, &s.DNNs, dnnMember)
}

func n1n2SubscriptionFields(c *coder, s *nf.N1N2Subscription) {
	text(c, 1, &s.ID)
	text(c, 2, &s.Subscriber)
	text(c, 3, &s.N1Class)
	text(c, 4, &s.N1URI)
	text(c, 5, &s.N2Class)
	text(c, 6, &s.N2URI)
}

func correlationFields(c *coder, r *uectx.Correlation) {
	text(c, 1, &r.RoutingInformation)
	text(c, 2, &r.CorrelationID)
	text(c, 3, &r.LMF)
}

func uasFields(c *coder, s *uectx.UASState) {
	text(c, 1, &s.UAVID)
	text(c, 2, &s.CorrelationID)
	boolean(c, 3, &s.Revoked)
}

func taskFields(c *coder, t *uectx.Task) {
	number(c, 1, &t.ID)
	number(c, 2, &t.Kind)
	instant(c, 3, &t.Due)
	number(c, 4, &t.Attempts)
	text(c, 5, &t.Target)
	text(c, 6, &t.URI)
	text(c, 7, &t.Cause)
	number(c, 8, &t.Session)
	number(c, 9, &t.Generation)
	number(c, 10, &t.MessageID)
	bounded(c, 11, &t.Access, nas.AccessNon3GPP)
	number(c, 12, &t.Incarnation)
}
