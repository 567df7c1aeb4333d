package doctor

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/grpcapi/convert"
)

const provision = "give the subscriber a slice with a DNN: in the core's database, or where the UE is put"

func (e *checker) checkSubscriber(ctx context.Context) {
	about := Finding{Check: CheckSubscription, Subject: e.SUPI}
	mm, source, err := e.subscriber(ctx)
	switch status := statusOf(err); {
	case errors.Is(err, errNoUDM) && !e.discovered(nf.UDM):
		e.add(about.with(Skipped, "its UDM cannot be discovered from here", ""))
	case errors.Is(err, errNoUDM):
		e.add(about.with(Failed, err.Error(), "see to the UDM first, or put the UE with its subscription"))
	case status == http.StatusNotFound || status == http.StatusBadRequest: // free5GC's answer to a stranger, and Open5GS's
		e.add(about.with(Failed, source+" does not know the subscriber: "+err.Error(),
			"check --supi, or add the subscriber to the core's database, for PLMN "+e.Config.AMF.PLMN.String()))
	case err != nil:
		e.add(about.with(Failed, source+": "+whyNoAnswer(err), e.callFix(err, "the UDM's URL")))
	case len(mm.Subscription.Slices) == 0:
		e.add(about.with(Failed, source+" has no slice for the subscriber", provision))
	default:
		e.add(about.ok(source + " has " + summary(mm.Subscription)))
		e.subscription = mm.Subscription
		e.checkServedSlices(about, mm.Subscription)
		e.checkSlices(about, &mm)
	}
}

func (e *checker) checkSlices(about Finding, mm *uectx.MMContext) {
	for _, slice := range mm.Subscription.Slices {
		if len(slice.DNNs) == 0 {
			e.add(about.with(Warning, fmt.Sprintf("slice %v has no DNN", slice.SNSSAI), provision))
		}
		for _, dnn := range slice.DNNs {
			e.add(e.trySession(mm, slice.SNSSAI, dnn))
		}
	}
	for _, allowed := range allowedNSSAI(mm) {
		home := cmp.Or(allowed.Mapped, allowed.SNSSAI)
		if !slices.ContainsFunc(mm.Subscription.Slices, func(s nf.SubscribedSlice) bool { return s.SNSSAI == home }) {
			e.add(about.with(Warning, fmt.Sprintf("slice %v is allowed but not subscribed, so its sessions get #91", home),
				"subscribe to it, or take it out of the allowed NSSAI; no SD is not a wildcard"))
		}
	}
}

var errNoUDM = errors.New("the running router does not have it, and no UDM answers")

// subscriber returns what is known of the UE, with a subscription, and whose word that is.
func (e *checker) subscriber(ctx context.Context) (mm uectx.MMContext, source string, err error) {
	mm.SUPI, source = e.SUPI, "the running router"
	if ue := e.live.ue.GetUe(); ue != nil {
		ue.Subscription = cmp.Or(ue.GetSubscription(), e.live.ue.GetUdmSubscription())
		if mm, err = convert.MMContext(ue, e.Now); err != nil || mm.Subscription != nil {
			return mm, source, err
		}
	}
	udms := e.answering[nf.UDM]
	if len(udms) == 0 {
		return mm, "", errNoUDM
	}
	mm.Subscription, err = e.nfs.Subscription(ctx, udms[0], e.SUPI)
	return mm, "the UDM", err
}

func allowedNSSAI(mm *uectx.MMContext) []uectx.AllowedSlice {
	allowed := slices.Clone(mm.Accesses[nas.Access3GPP].AllowedNSSAI)
	for _, slice := range mm.Accesses[nas.AccessNon3GPP].AllowedNSSAI {
		if !slices.Contains(allowed, slice) {
			allowed = append(allowed, slice)
		}
	}
	return allowed
}

func summary(subscription *nf.Subscription) string {
	parts := make([]string, len(subscription.Slices))
	for i, slice := range subscription.Slices {
		parts[i] = fmt.Sprintf("slice %v with %q", slice.SNSSAI, slice.DNNs)
	}
	return strings.Join(parts, ", ")
}
