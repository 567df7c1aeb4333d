package routerconfig

import (
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// ueFile is a UE as it is written.
type ueFile struct {
	SUPI                string   `yaml:"supi" format:"SUPI" doc:"Required, except for an emergency UE with a pei."`
	PEI                 string   `yaml:"pei" format:"PEI" doc:"The equipment's identity."`
	GPSI                string   `yaml:"gpsi" format:"GPSI" doc:"The public identity."`
	UnauthenticatedSUPI bool     `yaml:"unauthenticated_supi" doc:"The SUPI of this emergency UE was not verified."`
	Node                string   `yaml:"node" format:"name" default:"default" doc:"The NGAP node that serves the UE."`
	HomePLMN            nas.PLMN `yaml:"home_plmn" doc:"Left out: the router's."`

	TAC    *nas.TAC `yaml:"tac" doc:"The tracking area. Left out: unknown."`
	CellID uint64   `yaml:"cell_id" default:"16" max:"68719476735" doc:"The cell: 36 bits for NR, 28 for E-UTRA."`
	RAT    nf.RAT   `yaml:"rat" default:"NR" enum:"NR|EUTRA|NBIOT|LTE-M|WLAN|VIRTUAL|WIRELINE|TRUSTED_N3GA|TRUSTED_WLAN|NR_U|NR_REDCAP|NR_LEO|NR_MEO|NR_GEO|NR_OTHER_SAT" doc:"The radio access technology."`

	Idle        bool  `yaml:"idle" doc:"The UE is in CM-IDLE, so downlinks wait for it."`
	IdleNon3GPP *bool `yaml:"idle_non_3gpp" doc:"The same on non-3GPP access. Left out: as idle."`

	AllowedNSSAI        []uectx.AllowedSlice `yaml:"allowed_nssai" doc:"The slices that are allowed on 3GPP access."`
	AllowedNSSAINon3GPP []uectx.AllowedSlice `yaml:"allowed_nssai_non_3gpp" doc:"Those on non-3GPP access. Left out: the UE is not registered there."`
	PartiallyAllowed    []partialSlice       `yaml:"partially_allowed_nssai" doc:"Slices that are allowed in some tracking areas only."`
	NSSAAPending        []nas.SNSSAI         `yaml:"nssaa_pending" doc:"Slices whose authentication has not finished."`
	NSACRejected        []nas.SNSSAI         `yaml:"nsac_rejected" doc:"Slices that admission control has refused."`

	Subscription []subscribedSlice `yaml:"subscription" doc:"Left out: asked of the UDM. []: nothing is subscribed."`
	StoredSMFs   []storedSMF       `yaml:"stored_smfs" doc:"The UDM's \"UE context in SMF data\". Left out: asked of the UDM."`

	SMSF  string `yaml:"smsf" format:"name" doc:"The UE's SMSF. Left out: SMS is dropped."`
	PCF   string `yaml:"pcf" format:"name" doc:"The UE's PCF. Left out, and no PCF has subscribed: UE policy is dropped."`
	UAVID string `yaml:"uav_id" format:"name" doc:"The CAA-level UAV ID."`

	ServiceGap           time.Duration `yaml:"service_gap" doc:"The time left of a service gap, while it applies."`
	MaxUserPlaneSessions uint8         `yaml:"max_user_plane_sessions" max:"15" doc:"The limit in NB-N1 mode. Left out or 0: none."`
	Supports             []string      `yaml:"supports" enum:"service_gap_control|location_validity|slice_replacement|multiple_payloads|event_notification|control_plane_ciot" doc:"What the UE supports."`

	HighPriority           bool `yaml:"high_priority" doc:"The UE is configured for high priority access."`
	NonAllowedArea         bool `yaml:"non_allowed_area" doc:"It is in a non-allowed area."`
	EmergencyRegistered    bool `yaml:"emergency_registered" doc:"It is registered for emergency services."`
	Onboarding             bool `yaml:"onboarding" doc:"It is registered for onboarding services."`
	SatelliteBarred        bool `yaml:"satellite_barred" doc:"It uses a satellite where the PLMN may not operate."`
	UASNotAllowed          bool `yaml:"uas_not_allowed" doc:"It may not request UAS services."`
	AwaitingMobilityUpdate bool `yaml:"awaiting_mobility_update" doc:"It has been told to make a mobility registration update."`
	UPPNotAuthorized       bool `yaml:"upp_not_authorized" doc:"It may not use user plane positioning."`
	MICO                   bool `yaml:"mico" doc:"It is in MICO mode, and cannot be paged."`

	Sessions []session `yaml:"sessions" doc:"Routing contexts that explain assumes. A running service keeps its own."`
}

type mappedSlice struct {
	SNSSAI nas.SNSSAI `yaml:"snssai" required:"true" doc:"The slice."`
	Mapped nas.SNSSAI `yaml:"mapped" doc:"The home network's slice, when roaming."`
}

type partialSlice struct {
	mappedSlice `yaml:",inline"`
	TACs        []nas.TAC `yaml:"tacs" required:"true" doc:"Where it is allowed."`
}

type subscribedSlice struct {
	SNSSAI     nas.SNSSAI `yaml:"snssai" required:"true" doc:"The slice."`
	Default    bool       `yaml:"default" doc:"It is a default slice."`
	DNNs       []nas.DNN  `yaml:"dnns" format:"DNN or wildcard" doc:"The DNNs that are subscribed in it."`
	DefaultDNN nas.DNN    `yaml:"default_dnn" doc:"Used if the UE names no DNN."`
}

type storedSMF struct {
	SMF       string           `yaml:"smf" format:"name" required:"true" doc:"The SMF's id, instance ID or FQDN."`
	Session   nas.PDUSessionID `yaml:"session" min:"1" max:"15" doc:"The PDU session ID."`
	DNN       nas.DNN          `yaml:"dnn" doc:"The session's DNN."`
	SNSSAI    nas.SNSSAI       `yaml:"snssai" doc:"Its slice."`
	PLMN      nas.PLMN         `yaml:"plmn" doc:"The SMF's network. Left out: the router's."`
	Emergency bool             `yaml:"emergency" doc:"This is the SMF of the emergency session."`
}

type session struct {
	ID                nas.PDUSessionID `yaml:"id" required:"true" min:"1" max:"15" doc:"The PDU session ID."`
	SMF               string           `yaml:"smf" format:"name" required:"true" doc:"The session's SMF."`
	SNSSAI            nas.SNSSAI       `yaml:"snssai" doc:"Its slice."`
	MappedSNSSAI      nas.SNSSAI       `yaml:"mapped_snssai" doc:"The home network's slice, when roaming."`
	AlternativeSNSSAI nas.SNSSAI       `yaml:"alternative_snssai" doc:"The slice that replaces it."`
	DNN               nas.DNN          `yaml:"dnn" doc:"Its DNN."`
	Access            nas.Access       `yaml:"access" doc:"Left out: 3gpp."`
	MultiAccess       bool             `yaml:"multi_access" doc:"It is an MA PDU session."`
	Emergency         bool             `yaml:"emergency" doc:"It is an emergency session."`
	UserPlane         bool             `yaml:"user_plane" doc:"It has user plane resources."`
	ControlPlaneOnly  bool             `yaml:"control_plane_only" doc:"It is for the control plane only."`
	Reallocation      string           `yaml:"reallocation" enum:"reuse|reallocate" doc:"What the SMF has indicated for SSC mode 3."`
}
