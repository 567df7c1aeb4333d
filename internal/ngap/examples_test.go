package ngap_test

import (
	"bytes"
	"strings"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/ngap"
)

// example is a message with what tshark must show of it: fields without their
// "ngap." and values, a space between them.
type example struct {
	message ngap.Message
	fields  string
}

var (
	plmn     = nas.PLMN{MCC: "999", MNC: "70"}
	longPLMN = nas.PLMN{MCC: "310", MNC: "410"}
	tai      = nas.TAI{PLMN: plmn, TAC: 0x010203}
	guami    = nas.GUAMI{PLMN: plmn, AMFID: 2<<16 | 1023<<6 | 5}
	stmsi    = nas.STMSI{Set: 513, Pointer: 33, TMSI: 0xc0000001}
	nssai    = []nas.SNSSAI{nas.NewSNSSAI(1, nas.NoSD), nas.NewSNSSAI(129, 0x0a0b0c)}
	gnbID    = ngap.RANNodeID{PLMN: plmn, ID: 0x2aaaab, Bits: 22}
	ids      = ngap.UEIDs{AMF: ngap.MaxAMFUENGAPID, RAN: 70000}
	inNR     = ngap.UserLocation{RAT: ngap.NR, TAI: tai, Cell: ngap.CGI{PLMN: plmn, ID: 0x987654321}, Timestamp: 0xe0000001}
	inEUTRA  = ngap.UserLocation{RAT: ngap.EUTRA, TAI: tai, Cell: ngap.CGI{PLMN: plmn, ID: 0x7654321}}
	ambr     = ngap.AMBR{Downlink: ngap.MaxBitRate, Uplink: 1}
	key      = ngap.Key(bytes.Repeat([]byte{0xa7}, 32))
	nextHop  = ngap.SecurityContext{NCC: 5, NH: key}
	ciphers  = ngap.SecurityCapabilitiesFromNAS([]byte{0xf0, 0xe0, 0xc0, 0x90})
	tas      = []ngap.SupportedTA{{TAC: 7, PLMNs: []ngap.PLMNSlices{{PLMN: plmn, Slices: nssai}, {PLMN: longPLMN, Slices: nssai[:1]}}}}
	partial  = []ngap.OptionalIDs{ids.Optional(), {AMF: 9, HasAMF: true}, {RAN: 8, HasRAN: true}}
	missing  = &ngap.CriticalityDiagnostics{IEs: []ngap.IEDiagnostics{{Criticality: ngap.Reject, ID: 102, Error: ngap.Missing}}}

	// What is opaque to the codec is well formed too, since tshark reads it.
	nasPDU          = octets("7e0043")
	radioCapability = octets("000800")
	forPaging       = octets("00")
	nrppa           = octets("00000000010003000000")
	sourceToTarget  = octets("00 02 0000 00 99f907 0000000100 0000 99f907 0000000100 00 0001")
	targetToSource  = octets("00 03 001000")
	toSetUp         = []ngap.SessionRequest{{ID: 5, NASPDU: nasPDU, SNSSAI: nssai[1], Transfer: octets("000000")}, {ID: 6, SNSSAI: nssai[0], Transfer: octets("000000")}}
	setUp           = session(5, "0003e0 0a000001 00000001 0001")
	switched        = session(5, "001f 0a000001 00000001 0002")
	admitted        = session(5, "0007c0 0a000001 00000001 0001")
	empty           = session(5, "00")
	failed          = session(6, "0000")
	withCause       = []ngap.Session{{ID: 6, Transfer: ngap.CauseTransfer(ngap.CauseUnknownPDUSessionID)}}
)

func session(id nas.PDUSessionID, transfer string) []ngap.Session {
	return []ngap.Session{{ID: id, Transfer: octets(transfer)}}
}

const (
	bothIDs  = "AMF_UE_NGAP_ID=1099511627775 RAN_UE_NGAP_ID=70000 "
	hasNAS   = "NAS_PDU=7e:00:43 "
	atNR     = "NRCellIdentity=0x0000000987654321 tAC=66051 timeStamp=e0:00:00:01 "
	ofGUAMI  = "aMFRegionID=02 aMFSetID=ff:c0 aMFPointer=14 "
	ofSTMSI  = "aMFSetID=80:40 aMFPointer=84 fiveG_TMSI=3221225473 "
	ofNSSAI  = "sST=01 sST=81 sD=0a:0b:0c "
	ofAMBR   = "uEAggregateMaximumBitRateDL=4000000000000 uEAggregateMaximumBitRateUL=1 "
	ofCipher = "nRencryptionAlgorithms=e0:00 nRintegrityProtectionAlgorithms=c0:00 eUTRAencryptionAlgorithms=80:00 eUTRAintegrityProtectionAlgorithms=20:00 "
	five     = "pDUSessionID=5 "
	six      = "pDUSessionID=6 "
)

var examples = []example{
	{&ngap.NGSetupRequest{NodeID: gnbID, Name: "gnb-1", SupportedTAs: tas, PagingDRX: 64}, "gNB_ID=aa:aa:ac RANNodeName=gnb-1 tAC=7 PagingDRX=1 e212.mcc=310 e212.mnc=410 " + ofNSSAI},
	{&ngap.NGSetupResponse{AMFName: "amf", GUAMIs: []nas.GUAMI{guami}, RelativeCapacity: 255, PLMNs: tas[0].PLMNs}, "AMFName=amf RelativeAMFCapacity=255 " + ofGUAMI + ofNSSAI},
	{&ngap.NGSetupFailure{Cause: ngap.CauseUnknownPLMN, TimeToWait: 10 * time.Second, Diagnostics: missing}, "misc=4 TimeToWait=3 iE_ID=102 typeOfError=1"},
	{&ngap.RANConfigurationUpdate{Name: "n", SupportedTAs: tas, PagingDRX: 256, NodeID: ngap.RANNodeID{Type: ngap.NgENB, PLMN: plmn, ID: 1, Bits: 21}}, "longMacroNgENB_ID=00:00:08 PagingDRX=3"},
	{&ngap.RANConfigurationUpdate{NodeID: ngap.RANNodeID{Type: ngap.N3IWF, PLMN: plmn, ID: 0x1234, Bits: 16}}, "n3IWF_ID=12:34"},
	{&ngap.RANConfigurationUpdateAcknowledge{}, ""},
	{&ngap.RANConfigurationUpdateFailure{Cause: ngap.CauseSliceNotSupported}, "radioNetwork=39"},
	{&ngap.NGReset{Cause: ngap.CauseOMIntervention}, "misc=3 nG_Interface=0"},
	{&ngap.NGReset{Cause: ngap.CauseTransportUnspecified, Connections: partial}, "transport=1 partOfNG_Interface=3 AMF_UE_NGAP_ID=9 RAN_UE_NGAP_ID=8"},
	{&ngap.NGResetAcknowledge{Connections: partial}, "AMF_UE_NGAP_ID=9 RAN_UE_NGAP_ID=70000"},
	{&ngap.ErrorIndication{OptionalIDs: ids.Optional(), Cause: ngap.CauseSemanticError, Diagnostics: &ngap.CriticalityDiagnostics{
		HasKind: true, Kind: ngap.Kind{Procedure: 200, Outcome: ngap.UnsuccessfulOutcome}, Criticality: ngap.Notify, IEs: missing.IEs,
	}}, bothIDs + "protocol=4 procedureCode=200 triggeringMessage=2 procedureCriticality=2 iE_ID=102"},
	{&ngap.OverloadStart{Action: ngap.PermitEmergencyAndMTOnly, ReductionPercent: 99}, "overloadAction=2 TrafficLoadReductionIndication=99"},
	{&ngap.OverloadStop{}, ""},

	{&ngap.InitialUEMessage{RAN: 1<<32 - 1, NASPDU: nasPDU, Location: inNR, EstablishmentCause: ngap.MOExceptionData, STMSI: &stmsi, ContextRequested: true},
		"RAN_UE_NGAP_ID=4294967295 RRCEstablishmentCause=11 UEContextRequest=0 " + hasNAS + atNR + ofSTMSI},
	{&ngap.DownlinkNASTransport{UEIDs: ids, NASPDU: nasPDU}, bothIDs + hasNAS},
	{&ngap.UplinkNASTransport{NASPDU: nasPDU, Location: inEUTRA}, "AMF_UE_NGAP_ID=0 RAN_UE_NGAP_ID=0 EUTRACellIdentity=0x07654321 tAC=66051 " + hasNAS},
	{&ngap.NASNonDeliveryIndication{UEIDs: ids, NASPDU: nasPDU, Cause: ngap.CauseReleaseDueToPreEmption}, bothIDs + hasNAS + "radioNetwork=46"},

	{&ngap.InitialContextSetupRequest{
		UEIDs: ids, UEAMBR: ambr, GUAMI: guami, Sessions: toSetUp, AllowedNSSAI: nssai, SecurityCapabilities: ciphers, SecurityKey: key,
		ServingPLMN: plmn, RadioCapability: radioCapability, MaskedIMEISV: 0x4370816125ffff51, NASPDU: nasPDU, RadioCapabilityForPaging: forPaging,
	}, bothIDs + ofAMBR + ofGUAMI + ofNSSAI + ofCipher + hasNAS + five + six + "servingPLMN=99:f9:07 MaskedIMEISV=43:70:81:61:25:ff:ff:51 SecurityKey=a7" + strings.Repeat(":a7", 31)},
	{&ngap.InitialContextSetupResponse{UEIDs: ids, Sessions: setUp, Failed: failed}, bothIDs + five + six},
	{&ngap.InitialContextSetupFailure{UEIDs: ids, Failed: failed, Cause: ngap.CauseAlgorithmsNotSupported}, bothIDs + six + "radioNetwork=30"},
	{&ngap.UEContextReleaseRequest{UEIDs: ids, Sessions: []nas.PDUSessionID{5, 6}, Cause: ngap.CauseUserInactivity}, bothIDs + five + six + "radioNetwork=20"},
	{&ngap.UEContextReleaseCommand{UEIDs: ids, Cause: ngap.CauseDeregister}, "AMF_UE_NGAP_ID=1099511627775 RAN_UE_NGAP_ID=70000 nas=2"},
	{&ngap.UEContextReleaseCommand{UEIDs: ngap.UEIDs{AMF: 256}, AMFIDOnly: true, Cause: ngap.CauseNormalRelease}, "AMF_UE_NGAP_ID=256 nas=0"},
	{&ngap.UEContextReleaseComplete{UEIDs: ids, Location: inNR, Sessions: []ngap.Session{empty[0], {ID: 6}}}, bothIDs + atNR + five + six + "id=145"},
	{&ngap.UERadioCapabilityInfoIndication{UEIDs: ids, RadioCapability: radioCapability, RadioCapabilityForPaging: forPaging}, bothIDs + "id=117 id=118"},
	{&ngap.Paging{STMSI: stmsi, PagingDRX: 32, TAIs: []nas.TAI{tai, {PLMN: longPLMN, TAC: 2}}, Priority: 8, RadioCapabilityForPaging: forPaging},
		ofSTMSI + "PagingDRX=0 tAC=66051 tAC=2 PagingPriority=7"},

	{&ngap.PDUSessionResourceSetupRequest{UEIDs: ids, NASPDU: nasPDU, Sessions: toSetUp, UEAMBR: ambr}, bothIDs + hasNAS + five + six + ofNSSAI + ofAMBR + "pDUSessionNAS_PDU=7e:00:43"},
	{&ngap.PDUSessionResourceSetupResponse{UEIDs: ids, Sessions: setUp, Failed: failed}, bothIDs + five + six},
	{&ngap.PDUSessionResourceReleaseCommand{UEIDs: ids, NASPDU: nasPDU, Sessions: withCause}, bothIDs + hasNAS + six + "radioNetwork=26"},
	{&ngap.PDUSessionResourceReleaseResponse{UEIDs: ids, Sessions: empty, Location: inNR}, bothIDs + five + atNR},
	{&ngap.PDUSessionResourceModifyRequest{UEIDs: ids, Sessions: []ngap.SessionRequest{{ID: 5, NASPDU: nasPDU, Transfer: octets("000000")}}}, bothIDs + five + "nAS_PDU=7e:00:43"},
	{&ngap.PDUSessionResourceModifyResponse{UEIDs: ids, Sessions: empty, Failed: failed, Location: inNR}, bothIDs + five + six + atNR},
	{&ngap.PDUSessionResourceNotify{UEIDs: ids, Sessions: empty, Released: withCause, Location: inNR}, bothIDs + five + six + atNR},
	{&ngap.PDUSessionResourceModifyIndication{UEIDs: ids, Sessions: session(5, "000f80 0a000001 00000001 0001")}, bothIDs + five},
	{&ngap.PDUSessionResourceModifyConfirm{UEIDs: ids, Failed: withCause}, bothIDs + six},

	{&ngap.HandoverRequired{
		UEIDs: ids, Cause: ngap.CauseTimeCriticalHandover, Target: ngap.Target{NodeID: gnbID, TAI: tai}, DirectForwarding: true, Sessions: empty, SourceToTarget: sourceToTarget,
	}, bothIDs + five + "HandoverType=0 radioNetwork=17 gNB_ID=aa:aa:ac tAC=66051 DirectForwardingPathAvailability=0"},
	{&ngap.HandoverCommand{UEIDs: ids, Sessions: empty, Released: withCause, TargetToSource: targetToSource}, bothIDs + five + six + "radioNetwork=26"},
	{&ngap.HandoverPreparationFailure{UEIDs: ids, Cause: ngap.CauseUnknownTargetID}, bothIDs + "radioNetwork=12"},
	{&ngap.HandoverRequest{
		AMF: 3, Cause: ngap.CauseTimeCriticalHandover, UEAMBR: ambr, SecurityCapabilities: ciphers, SecurityContext: nextHop, NewSecurityContext: true,
		Sessions: toSetUp[1:], AllowedNSSAI: nssai, MaskedIMEISV: 1, SourceToTarget: sourceToTarget, ServingPLMN: plmn, GUAMI: guami,
	}, "AMF_UE_NGAP_ID=3 nextHopChainingCount=5 NewSecurityContextInd=0 " + ofAMBR + ofCipher + six + ofNSSAI + ofGUAMI + "nextHopNH=a7" + strings.Repeat(":a7", 31)},
	{&ngap.HandoverRequestAcknowledge{UEIDs: ids, Sessions: admitted, Failed: failed, TargetToSource: targetToSource}, bothIDs + five + six},
	{&ngap.HandoverFailure{AMF: 3, Cause: ngap.CauseHOFailureInTarget}, "AMF_UE_NGAP_ID=3 radioNetwork=7"},
	{&ngap.HandoverNotify{UEIDs: ids, Location: inNR}, bothIDs + atNR},
	{&ngap.HandoverCancel{UEIDs: ids, Cause: ngap.CauseHandoverCancelled}, bothIDs + "radioNetwork=5"},
	{&ngap.HandoverCancelAcknowledge{UEIDs: ids}, bothIDs},
	{&ngap.UplinkRANStatusTransfer{UEIDs: ids, Container: ngap.RANStatusContainer(32)}, bothIDs + "dRB_ID=32 pDCP_SN12=0"},
	{&ngap.DownlinkRANStatusTransfer{UEIDs: ids, Container: ngap.RANStatusContainer(1)}, bothIDs + "dRB_ID=1"},
	{&ngap.PathSwitchRequest{UEIDs: ids, Location: inNR, SecurityCapabilities: ciphers, Sessions: switched, Failed: withCause}, bothIDs + atNR + ofCipher + five + six + "id=100"},
	{&ngap.PathSwitchRequestAcknowledge{UEIDs: ids, SecurityCapabilities: &ciphers, SecurityContext: nextHop, Sessions: empty, Released: withCause, AllowedNSSAI: nssai},
		bothIDs + ofCipher + five + six + ofNSSAI + "nextHopChainingCount=5"},
	{&ngap.PathSwitchRequestFailure{UEIDs: ids, Released: withCause}, bothIDs + six + "radioNetwork=26"},

	{&ngap.DownlinkUEAssociatedNRPPaTransport{UEIDs: ids, RoutingID: []byte{1, 2}, NRPPaPDU: nrppa}, bothIDs + "RoutingID=01:02"},
	{&ngap.UplinkUEAssociatedNRPPaTransport{UEIDs: ids, RoutingID: []byte{1, 2}, NRPPaPDU: nrppa}, bothIDs + "RoutingID=01:02"},
	{&ngap.DownlinkNonUEAssociatedNRPPaTransport{RoutingID: []byte{1, 2}, NRPPaPDU: nrppa}, "RoutingID=01:02"},
	{&ngap.UplinkNonUEAssociatedNRPPaTransport{RoutingID: []byte{1, 2}, NRPPaPDU: nrppa}, "RoutingID=01:02"},
}
