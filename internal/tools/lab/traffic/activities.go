package traffic

import (
	"context"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
)

// activity is something that a user does, or that the network does to it.
type activity struct {
	name  string
	needs needs
	run   func(*user, context.Context) error
}

// needs is what a configuration must have for an activity.
type needs struct {
	nf                    nf.Type
	emergency, congestion bool
}

func (n needs) metBy(cfg *routerconfig.Config) bool {
	return (n.nf == "" || len(cfg.NFs[n.nf]) > 0) &&
		(!n.emergency || cfg.Policy.Emergency != nil) && (!n.congestion || len(cfg.Policy.Congestion) > 0)
}

var activities = []activity{
	{"session", needs{nf: nf.SMF}, (*user).secondSession},
	{"SMS", needs{nf: nf.SMSF}, (*user).exchangeSMS},
	{"unknown DNN", needs{nf: nf.SMF}, (*user).unknownDNN},
	{"paging", needs{nf: nf.SMF}, (*user).bePaged},
	{"positioning", needs{nf: nf.LMF}, (*user).beLocated},
	{"service gap", needs{nf: nf.SMF}, (*user).serviceGap},
	{"CIoT data", needs{nf: nf.SMF}, (*user).exchangeData},
	{"UE policy", needs{nf: nf.PCF}, (*user).takePolicy},
	{"congestion", needs{nf: nf.SMF, congestion: true}, (*user).congestedSession},
	{"handover", needs{nf: nf.SMF}, (*user).handOver},
	{"UAV", needs{nf: nf.UASNF}, (*user).AuthenticateUAV},
	{"unknown session", needs{}, (*user).unknownSession},
	{"relocation", needs{nf: nf.SMF}, (*user).relocate},
	{"UDM containers", needs{nf: nf.UDM}, (*user).takeContainers},
	{"non-allowed area", needs{nf: nf.SMF}, (*user).nonAllowedArea},
	{"location services", needs{nf: nf.LMF}, (*user).locationServices},
	{"emergency", needs{nf: nf.SMF, emergency: true}, (*user).emergencySession},
	{"malformed message", needs{}, (*user).malformedMessage},
	{"network release", needs{nf: nf.SMF}, (*user).loseSession},
	{"garbled SMS", needs{nf: nf.SMSF}, (*user).malformedSMS},
	{"failed paging", needs{nf: nf.LMF}, (*user).missPaging},
	{"registration", needs{}, (*user).registerAgain},
}
