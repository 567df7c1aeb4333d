package nas_test

import (
	"encoding/xml"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
)

// pdmlNode is an element of tshark's PDML output.
type pdmlNode struct {
	Name     string     `xml:"name,attr"`
	Show     string     `xml:"show,attr"`
	Label    string     `xml:"showname,attr"`
	Children []pdmlNode `xml:",any"`
}

// facts lists each field below n as "last part of its name=value", and its label.
func (n pdmlNode) facts() []string {
	facts := []string{n.Name[strings.LastIndexByte(n.Name, '.')+1:] + "=" + n.Show, n.Label}
	for _, child := range n.Children {
		facts = append(facts, child.facts()...)
	}
	return facts
}

func captureOf(t *testing.T, protocol string, messages [][]byte) []byte {
	var dump []byte
	for _, message := range messages {
		dump = fmt.Appendf(dump, "000000 % x\n", message)
	}
	return pipe(t, dump, "text2pcap", "-q", "-P", protocol, "-", "-")
}

func dissect(t *testing.T, messages [][]byte) []pdmlNode {
	var pdml pdmlNode
	requireError(t, xml.Unmarshal(pipe(t, captureOf(t, "nas-5gs", messages), "tshark", "-r", "-", "-T", "pdml"), &pdml), "")
	requireEqual(t, len(pdml.Children), len(messages))
	return pdml.Children
}

// The IEs that are newer than tshark 4.0 have only their vectors.
func TestTsharkReadsWhatWeEncode(t *testing.T) {
	ciot := ul{PayloadContainerType: nas.CIoTUserData, Payload: octets("aabb"), PDUSessionID: 7, HasPDUSessionID: true, DDX: nas.DDXSingleDownlink}
	establish := session5(ul{
		OldPDUSessionID: 4, HasOldPDUSessionID: true, RequestType: nas.MAPDURequest, SNSSAI: slice(1, 10), MappedSNSSAI: slice(2, 11),
		DNN: "ims.example", AdditionalInformation: octets("0a01"), MAUpgradeAllowed: true,
	})
	reject := returned5(dl{Cause: nas.CauseInsufficientResourcesSliceDNN, BackOff: nas.NewGPRSTimer3(5 * time.Minute), HasBackOff: true})
	entries, err := nas.CombineUplinks([]ul{ciot, ciot})
	requireError(t, err, "")
	request := cpsr{NgKSI: 3, ServiceType: nas.MobileTerminating, PayloadContainerType: nas.CIoTUserData, Payload: octets("aabb"), PDUSessionID: 9, HasPDUSessionID: true}

	cases := []struct {
		message []byte
		facts   []string
	}{
		{establish.Encode(), []string{
			"message_type=0x67", "pld_cont_type=1", "message_type=0xc1", "pdu_session_id=5", "pdu_session_id=4", "req_type=6",
			"sst=1", "mm_sd=10", "mapped_hplmn_sst=2", "mapped_hplmn_ssd=11", "dnn=ims.example", "add_info=0a:01", "ma_pdu_session_info_value=1",
		}},
		{ciot.Encode(), []string{"pld_cont_type=8", "pdu_session_id=7", "ddx=2"}},
		{reject.Encode(), []string{"message_type=0x68", "5gmm_cause=67", "GPRS Timer: 5 min"}},
		{entries.Encode(), []string{"pld_cont_type=15", "nb_entries=2", "nb_opt_ies=2", "pld_cont_type=8", "pdu_session_id=7", "ddx=2"}},
		{request.Encode(), []string{"message_type=0x4f", "ctrl_plane_serv_type=1", "pld_cont_type=8", "pdu_session_id=9"}},
		{nas.EncodeStatus(nas.CauseConditionalIEError), []string{"message_type=0x64", "5gmm_cause=100"}},
		{nas.EncodeServiceReject(nas.CauseInvalidMandatoryInformation), []string{"message_type=0x4d", "5gmm_cause=96"}},
	}
	var messages [][]byte
	for _, c := range cases {
		messages = append(messages, c.message)
	}
	for i, packet := range dissect(t, messages) {
		found := packet.facts()
		missing := slices.DeleteFunc(cases[i].facts, func(fact string) bool { return slices.Contains(found, fact) })
		if len(missing) > 0 || slices.Contains(found, "expert=") {
			t.Errorf("%x: tshark complains or misses %q; it reads %q", messages[i], missing, found)
		}
	}
}
