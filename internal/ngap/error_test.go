package ngap_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/ngap"
)

// open puts a length of aligned PER before a value.
func open(value []byte) []byte {
	switch n, units := len(value), min(len(value)>>14, 4); {
	case n < 128:
		return slices.Concat([]byte{byte(n)}, value)
	case units == 0:
		return slices.Concat([]byte{0x80 | byte(n>>8), byte(n)}, value)
	default:
		return slices.Concat([]byte{0xc0 | byte(units)}, value[:units<<14], open(value[units<<14:]))
	}
}

func ie(id ngap.IEID, criticality ngap.Criticality, value ...[]byte) []byte {
	return slices.Concat([]byte{byte(id >> 8), byte(id), byte(criticality) << 6}, open(slices.Concat(value...)))
}

func pdu(header string, ies ...[]byte) []byte {
	return slices.Concat(octets(header), open(slices.Concat([]byte{0, byte(len(ies) >> 8), byte(len(ies))}, slices.Concat(ies...))))
}

func unknown(criticality ngap.Criticality) []byte { return ie(9999, criticality, octets("ffff")) }

// extendedLocation is in an NR cell, with one extension.
func extendedLocation(extension []byte) []byte {
	return ie(121, ngap.Ignore, octets("48 99f907 9876543210 99f907 010203 0000"), extension)
}

const (
	uplinkHeader  = "00 2e 40"
	ngSetupHeader = "00 15 00"
)

var (
	amfID    = ie(10, ngap.Reject, octets("0001"))
	ranID    = ie(85, ngap.Reject, octets("0002"))
	nasIE    = ie(38, ngap.Reject, open(nasPDU))
	nodeIE   = ie(27, ngap.Reject, octets("00 99f907 00 aaaaac"))
	tasIE    = ie(102, ngap.Reject, octets("00 00 000007 00 99f907 0000 0008"))
	oneTwo   = ngap.UEIDs{AMF: 1, RAN: 2}
	nowhere  = &ngap.UplinkNASTransport{UEIDs: oneTwo, NASPDU: nasPDU}
	located  = &ngap.UplinkNASTransport{UEIDs: oneTwo, NASPDU: nasPDU, Location: ngap.UserLocation{RAT: ngap.NR, TAI: tai, Cell: inNR.Cell}}
	oneSlice = []ngap.SupportedTA{{TAC: 7, PLMNs: []ngap.PLMNSlices{{PLMN: plmn, Slices: []nas.SNSSAI{nssai[0]}}}}}
)

func problem(criticality ngap.Criticality, id ngap.IEID, errorType ngap.ErrorType) []ngap.IEDiagnostics {
	return []ngap.IEDiagnostics{{Criticality: criticality, ID: id, Error: errorType}}
}

func indication(ids ngap.OptionalIDs, cause ngap.Cause, procedure ngap.Procedure, criticality ngap.Criticality, ies []ngap.IEDiagnostics) ngap.Message {
	return &ngap.ErrorIndication{OptionalIDs: ids, Cause: cause, Diagnostics: &ngap.CriticalityDiagnostics{
		HasKind: true, Kind: ngap.Kind{Procedure: procedure}, Criticality: criticality, IEs: ies,
	}}
}

func aboutUplink(cause ngap.Cause, ies []ngap.IEDiagnostics) ngap.Message {
	return indication(oneTwo.Optional(), cause, ngap.ProcUplinkNASTransport, ngap.Ignore, ies)
}

const (
	syntax   = ngap.CauseTransferSyntaxError
	rejected = ngap.CauseAbstractSyntaxErrorReject
	notified = ngap.CauseAbstractSyntaxErrorIgnoreAndNotify
)

var faults = []struct {
	name           string
	pdu            []byte
	message, reply ngap.Message
	words          string // of the error, if there is one
}{
	{"10.2 nothing", nil, nil, &ngap.ErrorIndication{Cause: syntax}, "NGAP PDU: it ends too early"},
	{"10.2 cut short", octets("00 15 00 20 00"), nil, indication(ngap.OptionalIDs{}, syntax, ngap.ProcNGSetup, ngap.Reject, nil), "NGSetupRequest: it ends too early"},
	{"10.2 a value cut short", pdu(uplinkHeader, amfID, ranID, ie(38, ngap.Reject, octets("05 7e"))), nil, aboutUplink(syntax, nil), "IE 38: it ends too early"},
	{"10.2 too many IEs", pdu(uplinkHeader, slices.Repeat([][]byte{unknown(ngap.Ignore)}, 257)...), nil,
		indication(ngap.OptionalIDs{}, syntax, ngap.ProcUplinkNASTransport, ngap.Ignore, nil), "the limit is 256"},
	{"10.3.4.1A a later type of message", octets("80 01 00"), nil, &ngap.ErrorIndication{Cause: syntax}, "type of message"},

	{"10.3.4.1 procedure, reject", pdu("00 c8 00", amfID, ranID), nil, indication(oneTwo.Optional(), rejected, 200, ngap.Reject, nil), "procedure 200"},
	{"10.3.4.1 procedure, notify", octets("00 c8 80 01 ff"), nil, indication(ngap.OptionalIDs{}, notified, 200, ngap.Notify, nil), "not supported"},
	{"10.3.4.1 procedure, ignore", pdu("00 c8 40", unknown(ngap.Reject)), nil, nil, "criticality ignore"},

	{"10.3.4.2 IE, ignore", pdu(uplinkHeader, unknown(ngap.Ignore), amfID, ranID, nasIE), nowhere, nil, ""},
	{"10.3.4.2 IE, notify", pdu(uplinkHeader, amfID, ranID, nasIE, unknown(ngap.Notify)), nowhere, aboutUplink(notified, problem(ngap.Notify, 9999, ngap.NotUnderstood)), "IE 9999"},
	{"10.3.4.2 IE, reject", pdu(uplinkHeader, amfID, ranID, nasIE, unknown(ngap.Reject)), nil, aboutUplink(rejected, problem(ngap.Reject, 9999, ngap.NotUnderstood)), "IE 9999 (criticality reject) is not understood"},
	{"10.3.4.2 IE, reject, with a failure message", pdu(ngSetupHeader, nodeIE, tasIE, unknown(ngap.Reject)), nil,
		&ngap.NGSetupFailure{Cause: rejected, Diagnostics: &ngap.CriticalityDiagnostics{IEs: problem(ngap.Reject, 9999, ngap.NotUnderstood)}}, "IE 9999"},
	{"10.3.4.2 IE, reject, in a path switch", pdu("00 19 00", ranID, ie(100, ngap.Reject, octets("0001")), ie(76, ngap.Reject, octets("00 00 05 01 00")), unknown(ngap.Reject)), nil,
		&ngap.PathSwitchRequestFailure{UEIDs: oneTwo, Released: session(5, "1880"), Diagnostics: &ngap.CriticalityDiagnostics{IEs: problem(ngap.Reject, 9999, ngap.NotUnderstood)}}, "IE 9999"},
	{"10.3.4.2 IE, reject, in a response", pdu("20 0e 00", amfID, ranID, unknown(ngap.Reject)), nil, nil, "InitialContextSetupResponse"},
	{"10.3.4.2 extension, ignore", pdu(uplinkHeader, amfID, ranID, nasIE, extendedLocation(unknown(ngap.Ignore))), located, nil, ""},
	{"10.3.4.2 extension, reject", pdu(uplinkHeader, amfID, ranID, nasIE, extendedLocation(unknown(ngap.Reject))), nil, aboutUplink(rejected, problem(ngap.Reject, 9999, ngap.NotUnderstood)), "IE 9999"},
	{"10.3.4.2 alternative, ignore", pdu(uplinkHeader, amfID, ranID, nasIE, ie(121, ngap.Ignore, octets("c0"), unknown(ngap.Ignore))), nowhere, nil, ""},
	{"10.3.4.2 enumeration value, reject", pdu("00 14 00", ie(88, ngap.Reject, octets("20 00"))), nil,
		indication(ngap.OptionalIDs{}, rejected, ngap.ProcNGReset, ngap.Reject, problem(ngap.Reject, 88, ngap.NotUnderstood)), "IE 88"},
	{"a cause of a later release", pdu("00 2a 40", amfID, ranID, ie(15, ngap.Ignore, octets("1500"))),
		&ngap.UEContextReleaseRequest{UEIDs: oneTwo, Cause: ngap.NewCause(ngap.RadioNetwork, 45+40)}, nil, ""},
	{"additions to a SEQUENCE", pdu(uplinkHeader, amfID, ranID, nasIE, ie(121, ngap.Ignore, octets("44 99f907 9876543210 10 01ff 00 99f907 010203"))), located, nil, ""},
	{"a gNB of a later release", pdu(ngSetupHeader, nodeIE,
		ie(82, ngap.Ignore, octets("0100"), []byte("a_b")),
		ie(102, ngap.Reject, octets("00 40 000007 04 99f907 0000 0008 0000"), ie(353, ngap.Ignore, octets("00")), octets("0000"), ie(179, ngap.Reject, octets("00"))),
		ie(21, ngap.Ignore, octets("80")), ie(273, ngap.Ignore, octets("00"))),
		&ngap.NGSetupRequest{NodeID: gnbID, Name: "a_b", SupportedTAs: oneSlice}, nil, ""},

	{"10.3.5 missing, reject", pdu(ngSetupHeader, nodeIE), nil, &ngap.NGSetupFailure{Cause: rejected, Diagnostics: missing}, "IE 102 (criticality reject) is missing"},
	{"10.3.5 missing what the failure needs", pdu("00 0c 00", ranID, ie(29, ngap.Reject, octets("00")), ie(105, ngap.Reject, octets("40")),
		ie(61, ngap.Reject, octets("00 00 05 01 00")), ie(101, ngap.Reject, octets("01 00"))), nil,
		indication(ngap.OptionalIDs{RAN: 2, HasRAN: true}, rejected, ngap.ProcHandoverPreparation, ngap.Reject, problem(ngap.Reject, 10, ngap.Missing)), "IE 10"},
	{"10.3.6 repeated", pdu(uplinkHeader, amfID, ranID, nasIE, nasIE), nil, aboutUplink(ngap.CauseFalselyConstructedMessage, nil), "IE 38 is repeated"},
	{"another order", pdu(uplinkHeader, nasIE, ranID, amfID), nowhere, nil, ""},
	{"10.5 a faulty ERROR INDICATION", octets("00 09 40 20 00"), nil, nil, "ErrorIndication"},
}

func TestClause10(t *testing.T) {
	for _, c := range faults {
		t.Run(c.name, func(t *testing.T) {
			m, err := ngap.Decode(c.pdu)
			e, failed := errors.AsType[*ngap.Error](err)
			if failed != (c.words != "") || failed && !strings.Contains(e.Error(), c.words) {
				t.Fatalf("got error %v, want %q", err, c.words)
			}
			requireEqual(t, m, c.message)
			if failed {
				requireEqual(t, e.Reply(), c.reply)
			}
		})
	}
}
