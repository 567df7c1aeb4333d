package gmm

import (
	"cmp"
	"slices"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nas/security"
)

// Config holds the settings. Pass it through [Config.WithDefaults] before use.
type Config struct {
	GUAMI nas.GUAMI
	// FurtherPLMNs are served beside that of the GUAMI, under the same AMF ID.
	FurtherPLMNs []nas.PLMN
	TACs         []nas.TAC
	Slices       []nas.SNSSAI

	// The algorithms, in order of preference.
	Integrity []security.Integrity
	Ciphering []security.Ciphering

	// NetworkName and ShortNetworkName go to a UE after its initial registration,
	// with the time in TimeZone (nil: UTC).
	NetworkName, ShortNetworkName string
	TimeZone                      *time.Location

	// NoIMSVoice withholds the indication of IMS voice over PS sessions.
	NoIMSVoice bool
	// EmergencyServices tells every UE that it can make emergency calls here. An
	// emergency registration is accepted regardless.
	EmergencyServices bool
	// UnauthenticatedEmergency admits a UE for emergency services that cannot be authenticated.
	UnauthenticatedEmergency bool

	// T3512 is the time between periodic registrations.
	T3512 time.Duration
	// MobileReachable is how long an idle UE is paged after its last contact, and
	// ImplicitDeregistration how long it then stays registered (5.3.7).
	MobileReachable, ImplicitDeregistration time.Duration
	// Retransmission is the value of T3522, T3550, T3555, T3560 and T3570.
	Retransmission time.Duration
}

// WithDefaults fills in what is not set, with the values of table 10.2.2 and 5.3.7.
func (c Config) WithDefaults() Config {
	const margin = 4 * time.Minute
	if len(c.Integrity) == 0 {
		c.Integrity = []security.Integrity{security.NIA2, security.NIA1, security.NIA3}
	}
	if len(c.Ciphering) == 0 {
		c.Ciphering = []security.Ciphering{security.NEA2, security.NEA1, security.NEA3, security.NEA0}
	}
	c.TimeZone = cmp.Or(c.TimeZone, time.UTC)
	c.T3512 = nas.NewGPRSTimer3(cmp.Or(c.T3512, 54*time.Minute)).Duration() // as the UE is told
	c.MobileReachable = cmp.Or(c.MobileReachable, c.T3512+margin)
	c.ImplicitDeregistration = cmp.Or(c.ImplicitDeregistration, c.T3512+margin)
	c.Retransmission = cmp.Or(c.Retransmission, 6*time.Second)
	return c
}

// PLMNs returns all that are served.
func (c *Config) PLMNs() []nas.PLMN { return slices.Concat([]nas.PLMN{c.GUAMI.PLMN}, c.FurtherPLMNs) }

func (c *Config) serves(plmn nas.PLMN) bool {
	return plmn == c.GUAMI.PLMN || slices.Contains(c.FurtherPLMNs, plmn)
}
