package convert

import (
	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	uectx "github.com/amf-router/amf-router/internal/context"
)

// flag ties a bit of a set to a field of a message, for both directions.
type flag[Set ~uint32] struct {
	bit   Set
	field *bool
}

func capabilityFlags(m *pb.Capabilities) []flag[uectx.Capabilities] {
	return []flag[uectx.Capabilities]{
		{uectx.ServiceGapControl, &m.ServiceGapControl},
		{uectx.LocationValidity, &m.LocationValidity},
		{uectx.SliceReplacement, &m.SliceReplacement},
		{uectx.MultiplePayloads, &m.MultiplePayloads},
		{uectx.EventNotification, &m.EventNotification},
		{uectx.ControlPlaneCIoT, &m.ControlPlaneCiot},
	}
}

func markFlags(m *pb.Marks) []flag[uectx.Flags] {
	return []flag[uectx.Flags]{
		{uectx.HighPriority, &m.HighPriority},
		{uectx.NonAllowedArea, &m.NonAllowedArea},
		{uectx.EmergencyRegistered, &m.EmergencyRegistered},
		{uectx.Onboarding, &m.Onboarding},
		{uectx.SatelliteBarred, &m.SatelliteBarred},
		{uectx.UASNotAllowed, &m.UasNotAllowed},
		{uectx.AwaitingMobilityUpdate, &m.AwaitingMobilityUpdate},
		{uectx.UserPlanePositioningNotAuthorized, &m.UserPlanePositioningNotAuthorized},
		{uectx.MICO, &m.Mico},
	}
}

func readFlags[Set ~uint32](flags []flag[Set]) (set Set) {
	for _, f := range flags {
		if *f.field {
			set |= f.bit
		}
	}
	return set
}

// flagsToProto returns nil for an empty set.
func flagsToProto[Set ~uint32, M any](set Set, flagsOf func(*M) []flag[Set]) *M {
	if set == 0 {
		return nil
	}
	m := new(M)
	for _, f := range flagsOf(m) {
		*f.field = set&f.bit != 0
	}
	return m
}
