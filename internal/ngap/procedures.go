package ngap

// Procedure is a procedure code (9.4.7).
type Procedure uint8

// The procedures that the codec knows.
const (
	ProcDownlinkNASTransport                  Procedure = 4
	ProcDownlinkNonUEAssociatedNRPPaTransport Procedure = 5
	ProcDownlinkRANStatusTransfer             Procedure = 7
	ProcDownlinkUEAssociatedNRPPaTransport    Procedure = 8
	ProcErrorIndication                       Procedure = 9
	ProcHandoverCancel                        Procedure = 10
	ProcHandoverNotification                  Procedure = 11
	ProcHandoverPreparation                   Procedure = 12
	ProcHandoverResourceAllocation            Procedure = 13
	ProcInitialContextSetup                   Procedure = 14
	ProcInitialUEMessage                      Procedure = 15
	ProcNASNonDeliveryIndication              Procedure = 19
	ProcNGReset                               Procedure = 20
	ProcNGSetup                               Procedure = 21
	ProcOverloadStart                         Procedure = 22
	ProcOverloadStop                          Procedure = 23
	ProcPaging                                Procedure = 24
	ProcPathSwitchRequest                     Procedure = 25
	ProcPDUSessionResourceModify              Procedure = 26
	ProcPDUSessionResourceModifyIndication    Procedure = 27
	ProcPDUSessionResourceRelease             Procedure = 28
	ProcPDUSessionResourceSetup               Procedure = 29
	ProcPDUSessionResourceNotify              Procedure = 30
	ProcRANConfigurationUpdate                Procedure = 35
	ProcUEContextRelease                      Procedure = 41
	ProcUEContextReleaseRequest               Procedure = 42
	ProcUERadioCapabilityInfoIndication       Procedure = 44
	ProcUplinkNASTransport                    Procedure = 46
	ProcUplinkNonUEAssociatedNRPPaTransport   Procedure = 47
	ProcUplinkRANStatusTransfer               Procedure = 49
	ProcUplinkUEAssociatedNRPPaTransport      Procedure = 50
)

// procedures holds each one's criticality and its messages, by Outcome (9.4.3).
var procedures = [256]struct {
	criticality Criticality
	messages    messages
}{
	ProcDownlinkNASTransport:                  {Ignore, messages{blank[DownlinkNASTransport]}},
	ProcDownlinkNonUEAssociatedNRPPaTransport: {Ignore, messages{blank[DownlinkNonUEAssociatedNRPPaTransport]}},
	ProcDownlinkRANStatusTransfer:             {Ignore, messages{blank[DownlinkRANStatusTransfer]}},
	ProcDownlinkUEAssociatedNRPPaTransport:    {Ignore, messages{blank[DownlinkUEAssociatedNRPPaTransport]}},
	ProcErrorIndication:                       {Ignore, messages{blank[ErrorIndication]}},
	ProcHandoverCancel:                        {Reject, messages{blank[HandoverCancel], blank[HandoverCancelAcknowledge]}},
	ProcHandoverNotification:                  {Ignore, messages{blank[HandoverNotify]}},
	ProcHandoverPreparation: {Reject, messages{
		blank[HandoverRequired], blank[HandoverCommand], blank[HandoverPreparationFailure],
	}},
	ProcHandoverResourceAllocation: {Reject, messages{
		blank[HandoverRequest], blank[HandoverRequestAcknowledge], blank[HandoverFailure],
	}},
	ProcInitialContextSetup: {Reject, messages{
		blank[InitialContextSetupRequest], blank[InitialContextSetupResponse], blank[InitialContextSetupFailure],
	}},
	ProcInitialUEMessage:         {Ignore, messages{blank[InitialUEMessage]}},
	ProcNASNonDeliveryIndication: {Ignore, messages{blank[NASNonDeliveryIndication]}},
	ProcNGReset:                  {Reject, messages{blank[NGReset], blank[NGResetAcknowledge]}},
	ProcNGSetup:                  {Reject, messages{blank[NGSetupRequest], blank[NGSetupResponse], blank[NGSetupFailure]}},
	ProcOverloadStart:            {Ignore, messages{blank[OverloadStart]}},
	ProcOverloadStop:             {Reject, messages{blank[OverloadStop]}},
	ProcPaging:                   {Ignore, messages{blank[Paging]}},
	ProcPathSwitchRequest: {Reject, messages{
		blank[PathSwitchRequest], blank[PathSwitchRequestAcknowledge], blank[PathSwitchRequestFailure],
	}},
	ProcPDUSessionResourceModify: {Reject, messages{
		blank[PDUSessionResourceModifyRequest], blank[PDUSessionResourceModifyResponse],
	}},
	ProcPDUSessionResourceModifyIndication: {Reject, messages{
		blank[PDUSessionResourceModifyIndication], blank[PDUSessionResourceModifyConfirm],
	}},
	ProcPDUSessionResourceRelease: {Reject, messages{
		blank[PDUSessionResourceReleaseCommand], blank[PDUSessionResourceReleaseResponse],
	}},
	ProcPDUSessionResourceSetup: {Reject, messages{
		blank[PDUSessionResourceSetupRequest], blank[PDUSessionResourceSetupResponse],
	}},
	ProcPDUSessionResourceNotify: {Ignore, messages{blank[PDUSessionResourceNotify]}},
	ProcRANConfigurationUpdate: {Reject, messages{
		blank[RANConfigurationUpdate], blank[RANConfigurationUpdateAcknowledge], blank[RANConfigurationUpdateFailure],
	}},
	ProcUEContextRelease:                    {Reject, messages{blank[UEContextReleaseCommand], blank[UEContextReleaseComplete]}},
	ProcUEContextReleaseRequest:             {Ignore, messages{blank[UEContextReleaseRequest]}},
	ProcUERadioCapabilityInfoIndication:     {Ignore, messages{blank[UERadioCapabilityInfoIndication]}},
	ProcUplinkNASTransport:                  {Ignore, messages{blank[UplinkNASTransport]}},
	ProcUplinkNonUEAssociatedNRPPaTransport: {Ignore, messages{blank[UplinkNonUEAssociatedNRPPaTransport]}},
	ProcUplinkRANStatusTransfer:             {Ignore, messages{blank[UplinkRANStatusTransfer]}},
	ProcUplinkUEAssociatedNRPPaTransport:    {Ignore, messages{blank[UplinkUEAssociatedNRPPaTransport]}},
}

type messages [3]func() Message

func blank[T any, P interface {
	*T
	Message
}]() Message {
	return P(new(T))
}
