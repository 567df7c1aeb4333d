package node

import (
	"slices"

	"github.com/amf-router/amf-router/internal/node/connection"
)

// code is a kind of refusal. Those of this file are about no one connection.
type code = connection.Code

// The procedures beside those of the two machines.
const (
	ngSetup connection.Procedure = "ng_setup"
	paging  connection.Procedure = "paging"
)

var codes []*code

func define(procedure connection.Procedure, name, rule, hint string) *code {
	codes = append(codes, &code{Procedure: procedure, Name: name, Rule: rule, Hint: hint})
	return codes[len(codes)-1]
}

// Codes returns every code of a refusal that is not 5GMM's.
func Codes() []*connection.Code { return slices.Concat(codes, connection.Codes()) }

var (
	plmnNotServed     = define(ngSetup, "plmn_not_served", "38.413 8.7.1.4", "Give the gNB the MCC and MNC of plmn. An MNC of 01 is not 001.")
	tacNotServed      = define(ngSetup, "tac_not_served", "38.413 8.7.1.3", "Add the gNB's TAC to ngap.tacs, or change it at the gNB.")
	sliceNotServed    = define(ngSetup, "slice_not_served", "38.413 8.7.1.3", "Add one of the gNB's slices to ngap.slices. SST and SD must both match, and no SD is no wildcard.")
	accessUnsupported = define(ngSetup, "access_not_supported", "38.413 8.7.1.3", "Connect the N3IWF to another AMF.")
	tooManyGNBs       = define(ngSetup, "too_many_gnbs", "38.413 8.7.1.3", "Raise ngap.limits.gnbs, or add a node.")
	setupMalformed    = define(ngSetup, "setup_malformed", "38.413 10.3", "Capture N2, and read the request with Wireshark.")

	pduMalformed      = define(connection.Signalling, "pdu_not_understood", "38.413 10", "Capture N2, and read the PDU with Wireshark.")
	notSetUp          = define(connection.Signalling, "no_ng_setup", "38.413 8.7.1.1", "See amf-router gnb list for why the gNB was refused.")
	unknownConnection = define(connection.Signalling, "unknown_ue_id", "38.413 10.6", "The message may have crossed a release. If it recurs, restart the gNB.")
	notForAMF         = define(connection.Signalling, "message_not_served", "38.413 10.4", "The node takes no part in this procedure; switch it off at the gNB.")
	gnbError          = define(connection.Signalling, "gnb_error_indication", "38.413 8.7.5", "See the gNB's log for the message that it disliked.")
	queueFull         = define(connection.Signalling, "ue_queue_full", "38.413 10.4", "The UE sends faster than the store or an NF answers; see which is slow with amf-router doctor.")
	overloaded        = define(connection.Signalling, "overloaded", "38.413 8.7.7", "The UE tries again. Raise ngap.limits.unauthenticated_ues, add a node, or see why the AUSF is slow.")

	unknownSource = define(connection.PathSwitch, "path_switch_unknown_ue", "38.413 8.4.4.3", "Connect both gNBs to the same node.")

	pagingUnanswered = define(paging, "paging_unanswered", "5.6.2.2.1", "The UE is switched off or out of coverage, or no gNB of its tracking area is connected.")
	unreachable      = define(paging, "ue_unreachable", "5.3.7", "The UE has missed its periodic registration; it is paged again once it has been heard from.")
)
