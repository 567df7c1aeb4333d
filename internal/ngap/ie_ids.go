package ngap

// IEID is a protocol IE ID (9.4.7).
type IEID uint16

// The IEs that the codec knows. The names of lists leave out "PDUSessionResource".
const (
	idAllowedNSSAI                     IEID = 0
	idAMFName                          IEID = 1
	idAMFOverloadResponse              IEID = 2
	idTrafficLoadReduction             IEID = 9
	idAMFUENGAPID                      IEID = 10
	idCause                            IEID = 15
	idCriticalityDiagnostics           IEID = 19
	idDefaultPagingDRX                 IEID = 21
	idDirectForwardingPathAvailability IEID = 22
	idEmergencyFallbackIndicator       IEID = 24
	idFiveGSTMSI                       IEID = 26
	idGlobalRANNodeID                  IEID = 27
	idGUAMI                            IEID = 28
	idHandoverType                     IEID = 29
	idMaskedIMEISV                     IEID = 34
	idMobilityRestrictionList          IEID = 36
	idNASC                             IEID = 37
	idNASPDU                           IEID = 38
	idNASSecurityParametersFromNGRAN   IEID = 39
	idNewSecurityContextInd            IEID = 41
	idNRPPaPDU                         IEID = 46
	idOldAMF                           IEID = 48
	idPagingDRX                        IEID = 50
	idPagingPriority                   IEID = 52
	idAdmittedList                     IEID = 53
	idFailedToModifyListModRes         IEID = 54
	idFailedToSetupListCxtRes          IEID = 55
	idFailedToSetupListHOAck           IEID = 56
	idFailedToSetupListPSReq           IEID = 57
	idFailedToSetupListSURes           IEID = 58
	idHandoverList                     IEID = 59
	idListCxtRelCpl                    IEID = 60
	idListHORqd                        IEID = 61
	idModifyListModCfm                 IEID = 62
	idModifyListModInd                 IEID = 63
	idModifyListModReq                 IEID = 64
	idModifyListModRes                 IEID = 65
	idNotifyList                       IEID = 66
	idReleasedListNot                  IEID = 67
	idReleasedListPSAck                IEID = 68
	idReleasedListPSFail               IEID = 69
	idReleasedListRelRes               IEID = 70
	idSetupListCxtReq                  IEID = 71
	idSetupListCxtRes                  IEID = 72
	idSetupListHOReq                   IEID = 73
	idSetupListSUReq                   IEID = 74
	idSetupListSURes                   IEID = 75
	idToBeSwitchedDLList               IEID = 76
	idSwitchedList                     IEID = 77
	idToReleaseListHOCmd               IEID = 78
	idToReleaseListRelCmd              IEID = 79
	idPLMNSupportList                  IEID = 80
	idRANNodeName                      IEID = 82
	idRANStatusTransferContainer       IEID = 84
	idRANUENGAPID                      IEID = 85
	idRelativeAMFCapacity              IEID = 86
	idResetType                        IEID = 88
	idRoutingID                        IEID = 89
	idRRCEstablishmentCause            IEID = 90
	idSecurityContext                  IEID = 93
	idSecurityKey                      IEID = 94
	idServedGUAMIList                  IEID = 96
	idSourceAMFUENGAPID                IEID = 100
	idSourceToTargetContainer          IEID = 101
	idSupportedTAList                  IEID = 102
	idTAIListForPaging                 IEID = 103
	idTargetID                         IEID = 105
	idTargetToSourceContainer          IEID = 106
	idTimeToWait                       IEID = 107
	idUEAMBR                           IEID = 110
	idConnectionList                   IEID = 111
	idUEContextRequest                 IEID = 112
	idUENGAPIDs                        IEID = 114
	idUEPagingIdentity                 IEID = 115
	idUERadioCapability                IEID = 117
	idUERadioCapabilityForPaging       IEID = 118
	idUESecurityCapabilities           IEID = 119
	idUserLocationInformation          IEID = 121
	idFailedToModifyListModCfm         IEID = 131
	idFailedToSetupListCxtFail         IEID = 132
	idListCxtRelReq                    IEID = 133
	idReleaseResponseTransfer          IEID = 145
	idSNSSAI                           IEID = 148
	idTNLAssociationToRemoveList       IEID = 167
	idTargetRNCID                      IEID = 178
	idRATInformation                   IEID = 179
	idCEModeBSupport                   IEID = 224
	idLocationWAGF                     IEID = 243
	idLocationTNGF                     IEID = 244
	idLocationTWIF                     IEID = 248
	idNPNSupport                       IEID = 258
	idUERadioCapabilityID              IEID = 264
	idExtendedSliceSupportList         IEID = 270
	idExtendedTAISliceSupportList      IEID = 271
	idLocationN3IWFWithoutPort         IEID = 439
)

// The sizes of lists (9.4.7).
const (
	// MaxAllowedSlices is the most S-NSSAIs in an Allowed NSSAI.
	MaxAllowedSlices = 8
	// MaxPagingTAIs is the most tracking areas in one Paging.
	MaxPagingTAIs = 16

	maxConnectionsToReset = 65536
	maxErrors             = 256
	maxPLMNs              = 12
	maxProtocolIEs        = 65535
	maxServedGUAMIs       = 256
	maxSessions           = 256
	maxSliceItems         = 1024
	maxTACs               = 256
)
