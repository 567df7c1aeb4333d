package nas

import "fmt"

// MessageType is the type of a 5GMM message (9.7).
type MessageType uint8

// The message types.
const (
	TypeRegistrationRequest          MessageType = 0x41
	TypeRegistrationAccept           MessageType = 0x42
	TypeRegistrationComplete         MessageType = 0x43
	TypeRegistrationReject           MessageType = 0x44
	TypeDeregistrationRequest        MessageType = 0x45
	TypeDeregistrationAccept         MessageType = 0x46
	TypeNetworkDeregistrationRequest MessageType = 0x47
	TypeNetworkDeregistrationAccept  MessageType = 0x48
	TypeServiceRequest               MessageType = 0x4c
	TypeServiceReject                MessageType = 0x4d
	TypeServiceAccept                MessageType = 0x4e
	TypeControlPlaneServiceRequest   MessageType = 0x4f
	TypeConfigurationUpdateCommand   MessageType = 0x54
	TypeConfigurationUpdateComplete  MessageType = 0x55
	TypeAuthenticationRequest        MessageType = 0x56
	TypeAuthenticationResponse       MessageType = 0x57
	TypeAuthenticationReject         MessageType = 0x58
	TypeAuthenticationFailure        MessageType = 0x59
	TypeAuthenticationResult         MessageType = 0x5a
	TypeIdentityRequest              MessageType = 0x5b
	TypeIdentityResponse             MessageType = 0x5c
	TypeSecurityModeCommand          MessageType = 0x5d
	TypeSecurityModeComplete         MessageType = 0x5e
	TypeSecurityModeReject           MessageType = 0x5f
	TypeStatus                       MessageType = 0x64
	TypeNotification                 MessageType = 0x65
	TypeNotificationResponse         MessageType = 0x66
	TypeULNASTransport               MessageType = 0x67
	TypeDLNASTransport               MessageType = 0x68
)

// messageTypes has the name of each type and, if this package reads it, an empty message.
var messageTypes = map[MessageType]struct {
	name  string
	empty func() Message
}{
	TypeRegistrationRequest:          {"REGISTRATION REQUEST", empty[RegistrationRequest]},
	TypeRegistrationAccept:           {"REGISTRATION ACCEPT", empty[RegistrationAccept]},
	TypeRegistrationComplete:         {"REGISTRATION COMPLETE", empty[RegistrationComplete]},
	TypeRegistrationReject:           {"REGISTRATION REJECT", empty[RegistrationReject]},
	TypeDeregistrationRequest:        {"DEREGISTRATION REQUEST (UE originating)", empty[DeregistrationRequest]},
	TypeDeregistrationAccept:         {"DEREGISTRATION ACCEPT (UE originating)", empty[DeregistrationAccept]},
	TypeNetworkDeregistrationRequest: {"DEREGISTRATION REQUEST (UE terminated)", empty[NetworkDeregistrationRequest]},
	TypeNetworkDeregistrationAccept:  {"DEREGISTRATION ACCEPT (UE terminated)", empty[NetworkDeregistrationAccept]},
	TypeServiceRequest:               {"SERVICE REQUEST", empty[ServiceRequest]},
	TypeServiceReject:                {"SERVICE REJECT", empty[ServiceReject]},
	TypeServiceAccept:                {"SERVICE ACCEPT", empty[ServiceAccept]},
	TypeControlPlaneServiceRequest:   {"CONTROL PLANE SERVICE REQUEST", empty[ControlPlaneServiceRequest]},
	TypeConfigurationUpdateCommand:   {"CONFIGURATION UPDATE COMMAND", empty[ConfigurationUpdateCommand]},
	TypeConfigurationUpdateComplete:  {"CONFIGURATION UPDATE COMPLETE", empty[ConfigurationUpdateComplete]},
	TypeAuthenticationRequest:        {"AUTHENTICATION REQUEST", empty[AuthenticationRequest]},
	TypeAuthenticationResponse:       {"AUTHENTICATION RESPONSE", empty[AuthenticationResponse]},
	TypeAuthenticationReject:         {"AUTHENTICATION REJECT", empty[AuthenticationReject]},
	TypeAuthenticationFailure:        {"AUTHENTICATION FAILURE", empty[AuthenticationFailure]},
	TypeAuthenticationResult:         {"AUTHENTICATION RESULT", empty[AuthenticationResult]},
	TypeIdentityRequest:              {"IDENTITY REQUEST", empty[IdentityRequest]},
	TypeIdentityResponse:             {"IDENTITY RESPONSE", empty[IdentityResponse]},
	TypeSecurityModeCommand:          {"SECURITY MODE COMMAND", empty[SecurityModeCommand]},
	TypeSecurityModeComplete:         {"SECURITY MODE COMPLETE", empty[SecurityModeComplete]},
	TypeSecurityModeReject:           {"SECURITY MODE REJECT", empty[SecurityModeReject]},
	TypeStatus:                       {"5GMM STATUS", empty[Status]},
	TypeNotification:                 {"NOTIFICATION", nil},
	TypeNotificationResponse:         {"NOTIFICATION RESPONSE", nil},
	TypeULNASTransport:               {"UL NAS TRANSPORT", empty[ULNASTransport]},
	TypeDLNASTransport:               {"DL NAS TRANSPORT", empty[DLNASTransport]},
}

func empty[M any, P interface {
	*M
	Message
}]() Message {
	return P(new(M))
}

// String returns the message's name, or its number if it has none here.
func (t MessageType) String() string {
	if known, ok := messageTypes[t]; ok {
		return known.name
	}
	return fmt.Sprintf("5GMM message type 0x%02x", uint8(t))
}
