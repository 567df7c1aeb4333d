package nas_test

import (
	"net/netip"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/nas"
)

type vector[M any] struct {
	name, hex string
	fields    M
}

// checkVectors decodes the octets of each vector and encodes its fields.
func checkVectors[M any, P interface {
	*M
	Validate() error
	Encode() []byte
}](t *testing.T, decode func([]byte) (M, error), vectors []vector[M]) {
	for _, v := range vectors {
		t.Run(v.name, func(t *testing.T) {
			got, err := decode(octets(v.hex))
			requireError(t, err, "")
			requireEqual(t, got, v.fields)
			requireError(t, P(&v.fields).Validate(), "")
			requireEqual(t, P(&v.fields).Encode(), octets(v.hex))
		})
	}
}

type (
	ul   = nas.ULNASTransport
	dl   = nas.DLNASTransport
	cpsr = nas.ControlPlaneServiceRequest
)

// session5 completes m as the establishment request of PDU session 5.
func session5(m ul) ul {
	m.PayloadContainerType, m.Payload, m.PDUSessionID, m.HasPDUSessionID = nas.N1SM, octets(establishment), 5, true
	return m
}

var uplinkVectors = []vector[ul]{
	{"ordinary", ordinaryUplink, session5(ul{RequestType: nas.InitialRequest, SNSSAI: slice(1, 0x010203), DNN: "internet"})},
	{"old PDU session", n1sm + "1205 5904 86", session5(ul{OldPDUSessionID: 4, HasOldPDUSessionID: true, RequestType: nas.MAPDURequest})},
	{"SST 0", n1sm + "1205 220100", session5(ul{SNSSAI: slice(0)})},
	{"SD 0", n1sm + "1205 220401000000", session5(ul{SNSSAI: slice(1, 0)})},
	{"mapped SST", n1sm + "1205 22020102", session5(ul{SNSSAI: slice(1), MappedSNSSAI: slice(2)})},
	{"SD and mapped SST", n1sm + "1205 22050100000a02", session5(ul{SNSSAI: slice(1, 10), MappedSNSSAI: slice(2)})},
	{"mapped SD only", n1sm + "1205 220801ffffff0200000b", session5(ul{SNSSAI: slice(1), MappedSNSSAI: slice(2, 11)})},
	{"two labels", n1sm + "1205 2506 03496d53 015f", session5(ul{DNN: "ImS._"})},
	{"MA upgrade", n1sm + "1205 a1", session5(ul{MAUpgradeAllowed: true})},
	{"path switching", n1sm + "1205 4e0101", session5(ul{PathSwitching: true})},
	{"alternative slice", n1sm + "1205 5a050112345602", session5(ul{AlternativeSNSSAI: slice(1, 0x123456), MappedAlternativeSNSSAI: slice(2)})},
	{"PRU", "7e0067 07 0001 aa 24020a01 91", ul{PayloadContainerType: nas.LocationServices, Payload: octets("aa"), AdditionalInformation: octets("0a01"), PRU: true}},
	{"release assistance", "7e0067 08 0002 aabb 1205 f2", ul{PayloadContainerType: nas.CIoTUserData, Payload: octets("aabb"), PDUSessionID: 5, HasPDUSessionID: true, DDX: nas.DDXSingleDownlink}},
	{"longest payload", "7e0067 02 ffff" + strings.Repeat("00", 65535), ul{PayloadContainerType: nas.SMS, Payload: make([]byte, nas.MaxPayloadLength)}},
}

func TestUplinkVectors(t *testing.T) { checkVectors(t, nas.DecodeULNASTransport, uplinkVectors) }

// returned5 completes m as the return of that request.
func returned5(m dl) dl {
	m.PayloadContainerType, m.Payload, m.PDUSessionID, m.HasPDUSessionID = nas.N1SM, octets(establishment), 5, true
	return m
}

var downlinkVectors = []vector[dl]{
	{"back-off", "7e0068 01 0006" + establishment + "1205 5816 3701a5", returned5(dl{Cause: nas.CauseCongestion, BackOff: 0xa5, HasBackOff: true})},
	{"back-off of zero", "7e0068 01 0006" + establishment + "1205 370100", returned5(dl{HasBackOff: true})},
	{"lower bound", "7e0068 01 0006" + establishment + "1205 584e 3a0121", returned5(dl{Cause: nas.CausePLMNNotAllowedAtLocation, LowerBound: 0x21, HasLowerBound: true})},
	{"PDU session 0", "7e0068 08 0001 aa 1200 585a", dl{PayloadContainerType: nas.CIoTUserData, Payload: octets("aa"), HasPDUSessionID: true, Cause: nas.CausePayloadNotForwarded}},
	{"LPP", "7e0068 03 0001 aa 24020a01", dl{PayloadContainerType: nas.LPP, Payload: octets("aa"), AdditionalInformation: octets("0a01")}},
}

func TestDownlinkVectors(t *testing.T) { checkVectors(t, nas.DecodeDLNASTransport, downlinkVectors) }

var serviceRequestVectors = []vector[cpsr]{
	{"no data", "7e004f 91", cpsr{NgKSI: 9, ServiceType: nas.MobileTerminating}},
	{"small user data", "7e004f 10 6f03 0d aabb", cpsr{NgKSI: 1, SmallData: nas.SmallData{Type: nas.CIoTUserData, Data: octets("aabb"), PDUSessionID: 5, DDX: nas.DDXNoFurtherData}}},
	{"small SMS", "7e004f 10 6f03 20 0904", cpsr{NgKSI: 1, SmallData: nas.SmallData{Type: nas.SMS, Data: octets("0904")}}},
	{"small location data", "7e004f 10 6f06 48 020102 99aa", cpsr{NgKSI: 1, SmallData: nas.SmallData{Type: nas.LocationServices, Data: octets("99aa"), DDX: nas.DDXNoFurtherData, AdditionalInformation: octets("0102")}}},
	{"every other IE", "7e004f 00 88 7b0002aabb 1209 50020002 f2 40020400 24010a 25020800 290101 280102", cpsr{
		PayloadContainerType: nas.CIoTUserData, Payload: octets("aabb"), PDUSessionID: 9, HasPDUSessionID: true,
		PDUSessionStatus: octets("0002"), DDX: nas.DDXSingleDownlink, UplinkDataStatus: octets("0400"), AdditionalInformation: octets("0a"),
		AllowedPDUSessionStatus: octets("0800"), UERequestType: octets("01"), PagingRestriction: octets("02"),
	}},
}

func TestServiceRequestVectors(t *testing.T) {
	checkVectors(t, nas.DecodeControlPlaneServiceRequest, serviceRequestVectors)
}

func TestServiceLevelAAVectors(t *testing.T) {
	type aa = nas.ServiceLevelAAContainer
	v4, v6 := netip.MustParseAddr("192.0.2.1"), netip.MustParseAddr("2001:db8::1")
	const v6hex = "20010db8000000000000000000000001"
	checkVectors(t, func(b []byte) (aa, error) { return nas.DecodeServiceLevelAA(b), nil }, []vector[aa]{
		{"request", "100446492d31 400101 700002aabb", aa{DeviceID: "FI-1", PayloadType: nas.AAPayloadUUAA, Payload: octets("aabb")}},
		{"response", "300109 a1 500100", aa{Response: nas.AAResponse{ServiceLevel: nas.AASuccessful, C2: nas.AANotSuccessful}, Pending: true, HasServiceStatus: true}},
		{"IPv4", "2005 01 c0000201", aa{ServerAddress: nas.AAServerAddress{IPv4: v4}}},
		{"IPv6", "2011 02" + v6hex, aa{ServerAddress: nas.AAServerAddress{IPv6: v6}}},
		{"both", "2015 03 c0000201" + v6hex, aa{ServerAddress: nas.AAServerAddress{IPv4: v4, IPv6: v6}}},
		{"FQDN", "2008 04 03757373 026669", aa{ServerAddress: nas.AAServerAddress{FQDN: "uss.fi"}}},
	})
}

func TestServiceLevelAASkipsWhatItCannotRead(t *testing.T) {
	got := nas.DecodeServiceLevelAA(octets("0101aa 1001ff 2002 0100 400102 400101 7000ff00"))
	requireEqual(t, len(got.Warnings), 5)
	got.Warnings = nil
	requireEqual(t, got, nas.ServiceLevelAAContainer{PayloadType: nas.AAPayloadC2Authorization})
}

func TestMultiplePayloadsVector(t *testing.T) {
	message := octets("7e0067 0f 0015 02 000d 21 120105 800101" + establishment + "0003 02 0904")
	entries := []ul{session5(ul{RequestType: nas.InitialRequest}), {PayloadContainerType: nas.SMS, Payload: octets("0904")}}

	combined, err := nas.CombineUplinks(entries)
	requireError(t, err, "")
	requireEqual(t, combined.Encode(), message)
	got, err := combined.Entries()
	requireError(t, err, "")
	requireEqual(t, got, entries)
}

func TestEntriesNamesTheBrokenOne(t *testing.T) {
	m, err := nas.DecodeULNASTransport(octets(multiple("02aa", "02", "02bb")))
	requireError(t, err, "")
	entries, err := m.Entries()
	requireError(t, err, "entry 2: the entry has no payload")
	requireEqual(t, len(entries), 2)
}

func TestEventNotificationVector(t *testing.T) {
	payload, events := octets("02 0000 0701aa"), []nas.Event{{Type: nas.EventSRVCCHandoverCancelled}, {Type: 7, Value: octets("aa")}}
	encoded, err := nas.EncodeEventNotification(events...)
	requireError(t, err, "")
	requireEqual(t, encoded, payload)
	decoded, err := nas.DecodeEventNotification(payload)
	requireError(t, err, "")
	requireEqual(t, decoded, events)

	for n := range payload {
		_, err = nas.DecodeEventNotification(payload[:n])
		requireError(t, err, "indicator")
	}
}

func TestStatusVectors(t *testing.T) {
	requireEqual(t, nas.EncodeStatus(nas.CauseInvalidMandatoryInformation), octets("7e006460"))
	requireEqual(t, nas.EncodeServiceReject(nas.CauseConditionalIEError), octets("7e004d64"))
	for message, want := range map[string]nas.Cause{"7e006460": 96, "7e004d64": 100, "7e0064": 0, "7e006760": 0} {
		cause, ok := nas.StatusCause(octets(message))
		requireEqual(t, cause, want)
		requireEqual(t, ok, want != 0)
	}
}

func TestWhatCannotBeEncoded(t *testing.T) {
	sms := func(n int) dl { return dl{PayloadContainerType: nas.SMS, Payload: make([]byte, n)} }
	uplink := func(m ul) error { m = session5(m); return m.Validate() }
	downlink := func(m dl) error { return m.Validate() }
	small := func(s nas.SmallData) error { return (&cpsr{SmallData: s}).Validate() }
	combined := func(entries ...dl) error { _, err := nas.CombineDownlinks(entries); return err }
	_, pathSwitchingEntry := nas.CombineUplinks([]ul{session5(ul{PathSwitching: true})})

	for words, err := range map[string]error{
		"payload is empty":     downlink(sms(0)),
		"65536 octets":         downlink(sms(nas.MaxPayloadLength + 1)),
		"type 16":              downlink(dl{PayloadContainerType: 16}),
		"256 octets":           uplink(ul{AdditionalInformation: make([]byte, 256)}),
		"request type 7":       uplink(ul{RequestType: 7}),
		"DDX 3":                uplink(ul{DDX: 3}),
		"empty label":          uplink(ul{DNN: "a..b"}),
		"longer than 99":       uplink(ul{DNN: nas.DNN(strings.Repeat("a", 100))}),
		"mapped S-NSSAI":       uplink(ul{MappedSNSSAI: slice(1)}),
		"cannot carry LPP":     small(nas.SmallData{Type: nas.LPP, Data: octets("aa")}),
		"7 is the highest":     small(nas.SmallData{Type: nas.CIoTUserData, Data: octets("aa"), PDUSessionID: 8}),
		"at most 255":          small(nas.SmallData{Type: nas.SMS, Data: make([]byte, 255)}),
		"not 0":                combined(),
		"not 256":              combined(make([]dl, nas.MaxEntries+1)...),
		"entry 2: together":    combined(sms(40000), sms(40000)),
		"nested":               combined(dl{PayloadContainerType: nas.MultiplePayloads, Payload: octets("aa")}),
		"lower bound":          combined(returned5(dl{HasLowerBound: true})),
		"message of their own": pathSwitchingEntry,
		"device ID":            (&nas.ServiceLevelAAContainer{DeviceID: "\xff"}).Validate(),
	} {
		t.Run(words, func(t *testing.T) { requireError(t, err, words) })
	}
}
