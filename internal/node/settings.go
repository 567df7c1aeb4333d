package node

import (
	"fmt"

	"github.com/amf-router/amf-router/internal/config"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/node/gmm"
)

func settingsOf(amf nf.AMF, c *config.NGAP) (gmm.Config, error) {
	id, err := nas.ParseAMFID(amf.ID)
	if err != nil {
		return gmm.Config{}, fmt.Errorf("amf.id: %w", err)
	}
	return gmm.Config{
		GUAMI: nas.GUAMI{PLMN: amf.PLMN, AMFID: id}, FurtherPLMNs: c.FurtherPLMNs, TACs: c.TACs, Slices: c.Slices,
		Integrity: c.Integrity, Ciphering: c.Ciphering,
		NetworkName: c.NetworkName, ShortNetworkName: c.ShortNetworkName, TimeZone: c.TimeZone.Location(),
		NoIMSVoice: !c.IMSVoice, EmergencyServices: c.EmergencyServices, UnauthenticatedEmergency: c.UnauthenticatedEmergency,
		T3512: c.Timers.T3512, MobileReachable: c.Timers.MobileReachable, ImplicitDeregistration: c.Timers.ImplicitDeregistration,
		Retransmission: c.Timers.Retransmission,
	}.WithDefaults(), nil
}
