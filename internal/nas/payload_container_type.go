package nas

import "fmt"

// PayloadContainerType says what a payload is (9.11.3.40).
type PayloadContainerType uint8

// The payload container types. 0, 13 and 14 are reserved.
const (
	N1SM               PayloadContainerType = 1
	SMS                PayloadContainerType = 2
	LPP                PayloadContainerType = 3
	SOR                PayloadContainerType = 4
	UEPolicy           PayloadContainerType = 5
	UEParametersUpdate PayloadContainerType = 6
	LocationServices   PayloadContainerType = 7
	CIoTUserData       PayloadContainerType = 8
	ServiceLevelAA     PayloadContainerType = 9
	EventNotification  PayloadContainerType = 10
	UPPCMI             PayloadContainerType = 11
	SLPP               PayloadContainerType = 12
	MultiplePayloads   PayloadContainerType = 15
)

var containerTypes = [...]struct{ name, label string }{
	N1SM:               {"N1 SM information", "n1_sm"},
	SMS:                {"SMS", "sms"},
	LPP:                {"LPP", "lpp"},
	SOR:                {"SOR", "sor"},
	UEPolicy:           {"UE policy", "ue_policy"},
	UEParametersUpdate: {"UE parameters update", "ue_parameters_update"},
	LocationServices:   {"location services", "location_services"},
	CIoTUserData:       {"CIoT user data", "ciot_user_data"},
	ServiceLevelAA:     {"service-level-AA", "service_level_aa"},
	EventNotification:  {"event notification", "event_notification"},
	UPPCMI:             {"UPP-CMI", "upp_cmi"},
	SLPP:               {"SLPP", "slpp"},
	MultiplePayloads:   {"multiple payloads", "multiple_payloads"},
}

// Valid reports whether the type is not reserved.
func (t PayloadContainerType) Valid() bool {
	return int(t) < len(containerTypes) && containerTypes[t].name != ""
}

// String returns the type's name, for people.
func (t PayloadContainerType) String() string {
	if !t.Valid() {
		return fmt.Sprintf("reserved (%d)", uint8(t))
	}
	return containerTypes[t].name
}

// Label returns a name that never changes, for metrics and logs. All reserved
// types share "reserved".
func (t PayloadContainerType) Label() string {
	if !t.Valid() {
		return "reserved"
	}
	return containerTypes[t].label
}

// NeedsPDUSessionID reports whether such a payload belongs to a PDU session
// (8.2.10.2, 8.2.11.2).
func (t PayloadContainerType) NeedsPDUSessionID() bool { return t == N1SM || t == CIoTUserData }
