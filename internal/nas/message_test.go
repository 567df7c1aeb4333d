package nas_test

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
)

var (
	lab, roamed = nas.PLMN{MCC: "001", MNC: "01"}, nas.PLMN{MCC: "310", MNC: "260"}
	guti        = nas.GUTI{GUAMI: nas.GUAMI{PLMN: roamed, AMFID: nas.NewAMFID(2, 513, 3)}, TMSI: 0xc0000001}
	byGUTI      = nas.MobileIdentity{Type: nas.IdentityGUTI, GUTI: guti}
	eapSuccess  = octets("03010004")
	sixteen     = octets("000102030405060708090a0b0c0d0e0f")
)

func bySUCI(s nas.SUCI) nas.MobileIdentity {
	return nas.MobileIdentity{Type: nas.IdentitySUCI, SUCI: s}
}

// procedureMessages has each message of the procedures, with what tshark must find in it.
var procedureMessages = []struct {
	message nas.Message
	facts   string
}{
	{&nas.RegistrationRequest{
		Type: nas.MobilityRegistration, FollowOn: true, NgKSI: 3, Identity: byGUTI, HasNonCurrentNgKSI: true, Features: octets("80"),
		Capability: octets("f070"), Requested: []nas.SNSSAI{slice(1), slice(2, 10)}, LastVisited: nas.TAI{PLMN: lab, TAC: 70000},
		UplinkData: nas.SessionsOf(1), HasUplinkData: true, Status: nas.SessionsOf(1, 15), HasStatus: true, AdditionalGUTI: guti, DRX: 2,
		UpdateType: nas.UpdateSMSRequested, Container: octets("7e0043"),
	}, "5gs_reg_type=2 for=1 h1=3 mcc=310 mnc=260 amf_region_id=2 amf_set_id=513 amf_pointer=3 5g_tmsi=3221225473 " +
		"sst=2 mm_sd=10 tac=70000 ul_data_sts_psi_1_b1=1 pdu_ses_sts_psi_15_b7=1 sms_requested=1 sgc_b7=1 message_type=0x43"},
	{&nas.RegistrationAccept{
		Access: nas.Over3GPP, SMSAllowed: true, Emergency: true, GUTI: guti, TAIs: []nas.TAI{{PLMN: lab, TAC: 1}, {PLMN: lab, TAC: 5}, {PLMN: roamed, TAC: 9}},
		Allowed: []nas.SNSSAI{slice(1)}, Rejected: []nas.RejectedSNSSAI{{SNSSAI: slice(3, 7), Cause: nas.NotInRegistrationArea}},
		Configured: []nas.SNSSAI{slice(4)}, Features: []byte{nas.FeatureIMSVoice | nas.FeatureEmergency, 0}, HasStatus: true,
		NotReactivated: nas.SessionsOf(8), HasReactivationResult: true, T3512: nas.NewGPRSTimer3(time.Hour), DRX: 1,
	}, "res=1 sms_all=1 emergency_reg=1 tac=5 tac=9 sst=3 mm_sd=7 cause=1 sst=4 vops_3gpp=1 emc=3 pdu_ses_rect_res_psi_8_b0=1"},
	{&nas.RegistrationComplete{}, "message_type=0x43"},
	{&nas.RegistrationReject{Cause: nas.CauseNoNetworkSlices, T3346: nas.NewGPRSTimer2(2 * time.Minute), Rejected: []nas.RejectedSNSSAI{{SNSSAI: slice(3)}}},
		"5gmm_cause=62 gprs_timer2_value=2 sst=3"},
	{&nas.DeregistrationRequest{SwitchOff: true, Access: nas.Over3GPP, NgKSI: 2, Identity: byGUTI}, "switch_off=1 acc_type=1 h1=2"},
	{&nas.DeregistrationAccept{}, "message_type=0x46"},
	{&nas.NetworkDeregistrationRequest{ReregistrationRequired: true, Access: nas.Over3GPP, Cause: nas.CauseServicesNotAllowed}, "re_reg_req=1 5gmm_cause=7"},
	{&nas.NetworkDeregistrationAccept{}, "message_type=0x48"},
	{&nas.ServiceRequest{Service: nas.ServiceMobileTerminated, NgKSI: 1, Identity: nas.MobileIdentity{Type: nas.IdentitySTMSI, STMSI: guti.STMSI()}},
		"serv_type=2 nas_key_set_id=1 amf_set_id=513 amf_pointer=3 5g_tmsi=3221225473"},
	{&nas.ServiceAccept{Status: nas.SessionsOf(5), HasStatus: true, HasReactivationResult: true}, "pdu_ses_sts_psi_5_b5=1 pdu_ses_rect_res_psi_5_b5=0"},
	{&nas.ServiceReject{Cause: nas.CauseIdentityNotDerived}, "5gmm_cause=9"},
	{&nas.ConfigurationUpdateCommand{
		Acknowledge: true, GUTI: guti, FullName: "Lab_5G@Köln", ShortName: "試験",
		Time: time.Date(2026, 7, 1, 9, 4, 5, 0, time.FixedZone("", -(3*60+30)*60)), DaylightSaving: 1, HasDaylightSaving: true,
	}, "ack=1 text_string=Lab_5G@Köln text_string=試験 dst_adjustment=1 Timezone:~GMT~-~3~hours~30~minutes"},
	{&nas.ConfigurationUpdateComplete{}, "message_type=0x55"},
	{&nas.AuthenticationRequest{NgKSI: 4, ABBA: octets("0000"), RAND: sixteen, AUTN: sixteen}, "nas_key_set_id=4 abba_contents=00:00 amf=06:07"},
	{&nas.AuthenticationResponse{RESStar: sixteen}, "res=00:01:02:03:04:05:06:07:08:09:0a:0b:0c:0d:0e:0f"},
	{&nas.AuthenticationResult{EAP: eapSuccess, ABBA: octets("0000")}, "code=3"},
	{&nas.AuthenticationFailure{Cause: nas.CauseSynchFailure, AUTS: sixteen[:14]}, "5gmm_cause=21 sqn_ms_xor_ak=00:01:02:03:04:05"},
	{&nas.AuthenticationReject{EAP: octets("04010004")}, "code=4"},
	{&nas.IdentityRequest{Type: nas.IdentityIMEI}, "type_id=3"},
	{&nas.IdentityResponse{}, "type_id=0"},
	{&nas.IdentityResponse{Identity: nas.MobileIdentity{Type: nas.IdentityIMEI, Digits: "356938035643803"}}, "imei=356938035643803"},
	{&nas.IdentityResponse{Identity: bySUCI(nas.SUCI{PLMN: roamed, RoutingIndicator: "123", Output: "123456789"})}, "routing_indicator=123 msin=123456789"},
	{&nas.SecurityModeCommand{
		Ciphering: 1, Integrity: 2, NgKSI: 5, Capability: octets("f070f070"), RequestIMEISV: true, RequestInitialMessage: true, EAP: eapSuccess, ABBA: octets("0000"),
	}, "nas_sec_algo_enc=1 nas_sec_algo_ip=2 nas_key_set_id=5 imeisv_req=1 rinmr=1 hdp=0 code=3"},
	{&nas.SecurityModeComplete{IMEISV: nas.MobileIdentity{Type: nas.IdentityIMEISV, Digits: "4370816125816151"}}, "imeisv=4370816125816151"},
	{&nas.SecurityModeReject{Cause: nas.CauseSecurityModeRejected}, "5gmm_cause=24"},
	{&nas.Status{Cause: nas.CauseProtocolError}, "5gmm_cause=111"},
}

func decoded[M nas.Message](t *testing.T, hex string) M {
	t.Helper()
	m, err := nas.Decode(octets(hex))
	requireError(t, err, "")
	return m.(M)
}

func TestProcedureMessagesComeBack(t *testing.T) {
	for _, c := range procedureMessages {
		m, err := nas.Decode(nas.Encode(c.message))
		requireError(t, err, "")
		requireEqual(t, m, c.message)
	}
}

func TestTsharkReadsTheProcedureMessages(t *testing.T) {
	var messages [][]byte
	for _, c := range procedureMessages {
		messages = append(messages, nas.Encode(c.message))
	}
	for i, packet := range dissect(t, messages) {
		found := packet.facts()
		missing := slices.DeleteFunc(strings.Fields(procedureMessages[i].facts), func(fact string) bool {
			return slices.Contains(found, strings.ReplaceAll(fact, "~", " "))
		})
		if len(missing) > 0 || slices.Contains(found, "expert=") {
			t.Errorf("%x: tshark complains or misses %q; it reads %q", messages[i], missing, found)
		}
	}
}

// registration is a REGISTRATION REQUEST with a SUCI, up to its optional IEs.
const registration = "7e0041 79 000d 01 00f110 0000 00 00 0000000010"

func TestOddIEsOfARegistration(t *testing.T) {
	for name, ies := range map[string]string{
		"unknown":                 "35042e028080 a1 7c0002ffff 2e02f070 2f020101",
		"of early Release 15":     "7e000100 2e02f070 2f020101",
		"longer than it was":      "530301ffff 5004000000ff 2e02f070 2f020101",
		"repeated":                "2e02f070 2e028080 2f020101",
		"out of order":            "2f020101 5200f110000001 2e02f070",
		"malformed":               "2e02f070 500100 770001f2 52ffffff000001 2f020101",
		"cut short at the end":    "2e02f070 2f020101 710005aa",
		"with an SD that is none": "2e02f070 2f050401ffffff",
		"with a mapped slice":     "2e02f070 2f03020109",
	} {
		t.Run(name, func(t *testing.T) {
			m := decoded[*nas.RegistrationRequest](t, registration+ies)
			requireEqual(t, m.Capability, octets("f070"))
			requireEqual(t, m.Requested, []nas.SNSSAI{slice(1)})
			requireEqual(t, m.Container == nil && m.AdditionalGUTI.IsZero() && m.Status == 0, true)
		})
	}
	requireEqual(t, decoded[*nas.RegistrationRequest](t, registration+"2f06 0101 03010203").Requested, nil)
}

func TestFaultyMessages(t *testing.T) {
	for hex, want := range map[string]nas.Cause{
		"7e0041":                             nas.CauseInvalidMandatoryInformation,
		"7e0041 79 0000":                     nas.CauseInvalidMandatoryInformation,
		"7e0041 79 0003 f20000":              nas.CauseInvalidMandatoryInformation,
		"7e005c 0009 01 00f110 0000 0000 1a": nas.CauseInvalidMandatoryInformation, // an MSIN that is not decimal
		"7e005c 0005 11 2e2e2f0a":            nas.CauseInvalidMandatoryInformation, // not a NAI
		"7e005c" + long("0100f11000000101"+strings.Repeat("00", nas.MaxSUCILength)): nas.CauseInvalidMandatoryInformation,
		registration + "0501aa": nas.CauseInvalidMandatoryInformation, // must be understood
		"7e0065":                nas.CauseMessageTypeNotImplemented,
	} {
		_, err := nas.Decode(octets(hex))
		if fault, ok := errors.AsType[*nas.ProtocolError](err); !ok || fault.Cause != want {
			t.Errorf("%s gives %v, want %v", hex, err, want)
		}
	}
}

func TestSUCIForms(t *testing.T) {
	for want, s := range map[[2]string]nas.SUCI{
		{"suci-0-001-01-0000-0-0-0000000001", "imsi-001010000000001"}:   {PLMN: lab, RoutingIndicator: "0000", Output: "0000000001"},
		{"suci-0-310-260-0-1-27-abcdef", ""}:                            {PLMN: roamed, Scheme: 1, KeyID: 27, Output: "abcdef"},
		{"suci-1-example.com-678-0-0-user17", "nai-user17@example.com"}: {NAI: "type1.rid678.schid0.useriduser17@example.com"},
		{"suci-1-example.com-678-1-27-aabbcc", ""}:                      {NAI: "type1.rid678.schid1.hnkey27.ecckeyaa.cipbb.maccc@example.com"},
	} {
		m, err := nas.Decode(nas.Encode(&nas.IdentityResponse{Identity: bySUCI(s)}))
		requireError(t, err, "")
		got := m.(*nas.IdentityResponse).Identity
		requireEqual(t, [2]string{got.String(), got.SUCI.SUPI()}, want)
	}
}

func TestTAIListsOfEachType(t *testing.T) {
	m := decoded[*nas.RegistrationAccept](t, "7e0042 0101 5414 21 00f110 000007 41 00f110 000001 130062 000002")
	requireEqual(t, m.TAIs, []nas.TAI{{PLMN: lab, TAC: 7}, {PLMN: lab, TAC: 8}, {PLMN: lab, TAC: 1}, {PLMN: roamed, TAC: 2}})
}

func TestGPRSTimer2(t *testing.T) {
	for d, want := range map[time.Duration]time.Duration{
		time.Second: 2 * time.Second, 63 * time.Second: 2 * time.Minute, 32 * time.Minute: 36 * time.Minute, 9 * time.Hour: 186 * time.Minute,
	} {
		requireEqual(t, nas.NewGPRSTimer2(d).Duration(), want)
	}
}

func FuzzProcedureMessages(f *testing.F) {
	for _, c := range procedureMessages {
		f.Add(nas.Encode(c.message))
	}
	f.Fuzz(func(t *testing.T, message []byte) {
		original := bytes.Clone(message)
		m, err := nas.Decode(message)
		requireEqual(t, message, original)
		if _, transport := m.(interface{ Validate() error }); err != nil || transport { // those have targets of their own
			return
		}
		once := nas.Encode(m)
		m, err = nas.Decode(once)
		requireError(t, err, "")
		requireEqual(t, nas.Encode(m), once)
	})
}
