package record

import (
	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

func mmContextFields(c *coder, f *uectx.MMContext) {
	text(c, 1, &f.SUPI)
	text(c, 2, &f.PEI)
	text(c, 3, &f.GPSI)
	boolean(c, 4, &f.UnauthenticatedSUPI)
	text(c, 5, &f.Node)
	nested(c, 6, &f.HomePLMN, plmnFields)
	nested(c, 7, &f.Location, locationFields)
	nested(c, 8, &f.Accesses[nas.Access3GPP], accessFields)
	nested(c, 9, &f.Accesses[nas.AccessNon3GPP], accessFields)
	list(c, 10, &f.PartiallyAllowed, partiallyAllowedFields)
	list(c, 11, &f.NSSAAPending, snssaiMember)
	list(c, 12, &f.NSACRejected, snssaiMember)
	optional(c, 13, &f.Subscription, subscriptionFields)
	list(c, 14, &f.StoredSMFs, storedSMFFields)
	boolean(c, 15, &f.HasStoredSMFs)
	text(c, 16, &f.SMSF)
	text(c, 17, &f.PCF)
	text(c, 18, &f.UAVID)
	instant(c, 19, &f.ServiceGapUntil)
	number(c, 20, &f.MaxUserPlaneSessions)
	number(c, 21, &f.Supports)
	number(c, 22, &f.Flags)
}

func plmnFields(c *coder, p *nas.PLMN) {
	text(c, 1, &p.MCC)
	text(c, 2, &p.MNC)
}

func locationFields(c *coder, l *nf.Location) {
	number(c, 1, &l.TAC)
	boolean(c, 2, &l.HasTAC)
	number(c, 3, &l.CellID)
	text(c, 4, &l.RAT)
}

func accessFields(c *coder, a *uectx.AccessState) {
	bounded(c, 1, &a.CM, uectx.Connected)
	list(c, 2, &a.AllowedNSSAI, allowedFields)
}

func allowedFields(c *coder, s *uectx.AllowedSlice) {
	snssai(c, 1, &s.SNSSAI)
	snssai(c, 2, &s.Mapped)
}

func partiallyAllowedFields(c *coder, s *uectx.PartiallyAllowedSlice) {
	nested(c, 1, &s.AllowedSlice, allowedFields)
	list(c, 2, &s.TACs, tacMember)
}

func subscriptionFields(c *coder, s *nf.Subscription) {
	list(c, 1, &s.Slices, subscribedSliceFields)
}

func subscribedSliceFields(c *coder, s *nf.SubscribedSlice) {
	snssai(c, 1, &s.SNSSAI)
	boolean(c, 2, &s.Default)
	list(c, 3, &s.DNNs, dnnMember)
	text(c, 4, &s.DefaultDNN)
	list(c, 5, &s.SMFs, subscribedSMFFields)
}

func subscribedSMFFields(c *coder, s *nf.SubscribedSMF) {
	text(c, 1, &s.DNN)
	text(c, 2, &s.InstanceID)
}

func storedSMFFields(c *coder, s *nf.StoredSMF) {
	text(c, 1, &s.SMF)
	number(c, 2, &s.Session)
	text(c, 3, &s.DNN)
	snssai(c, 4, &s.SNSSAI)
	nested(c, 5, &s.PLMN, plmnFields)
	boolean(c, 6, &s.Emergency)
}
