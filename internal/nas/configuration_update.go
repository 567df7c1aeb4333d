package nas

import "time"

// ConfigurationUpdateCommand is a CONFIGURATION UPDATE COMMAND (8.2.19).
type ConfigurationUpdateCommand struct {
	Acknowledge, Register bool // what the UE is asked to do

	GUTI                GUTI
	TAIs                []TAI
	Allowed             []SNSSAI
	FullName, ShortName string
	// Time is in whole seconds, and its zone's offset in quarters of an hour.
	Time              time.Time
	DaylightSaving    uint8 // hours
	HasDaylightSaving bool
}

// MessageType implements [Message].
func (*ConfigurationUpdateCommand) MessageType() MessageType { return TypeConfigurationUpdateCommand }

func (m *ConfigurationUpdateCommand) elements() []element {
	return []element{
		optional(0xd0, formatHalf, "Configuration update indication", packed(flag(&m.Register, 0x02), flag(&m.Acknowledge, 0x01))),
		optional(0x77, formatTLVE, "5G-GUTI", guti(&m.GUTI)),
		optional(0x54, formatTLV, "TAI list", value(&m.TAIs, decodeTAIList, encodeTAIList)),
		optional(0x15, formatTLV, "Allowed NSSAI", value(&m.Allowed, decodeNSSAI, encodeNSSAI)),
		optional(0x43, formatTLV, "Full name for network", value(&m.FullName, decodeNetworkName, encodeNetworkName)),
		optional(0x45, formatTLV, "Short name for network", value(&m.ShortName, decodeNetworkName, encodeNetworkName)),
		optional(0x46, formatTV, "Local time zone", unread),
		optional(0x47, formatFixed(timeLength), "Universal time and local time zone", value(&m.Time, decodeTime, encodeTime)),
		optional(0x49, formatTLV, "Network daylight saving time", present(&m.HasDaylightSaving, packed(bits(&m.DaylightSaving, 0x03)))),
	}
}

// ConfigurationUpdateComplete is a CONFIGURATION UPDATE COMPLETE (8.2.20).
type ConfigurationUpdateComplete struct{}

// MessageType implements [Message].
func (*ConfigurationUpdateComplete) MessageType() MessageType { return TypeConfigurationUpdateComplete }
