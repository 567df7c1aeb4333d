package nas

import (
	"errors"
	"fmt"
	"math"
)

// EventType is the type of an event notification indicator (9.11.3.39).
type EventType uint8

// EventSRVCCHandoverCancelled asks the UE to re-establish its IMS session. It has no value.
const EventSRVCCHandoverCancelled EventType = 0

// Event is one indicator in a payload of type [EventNotification].
type Event struct {
	Type  EventType
	Value []byte
}

// DecodeEventNotification reads a payload of type [EventNotification].
func DecodeEventNotification(payload []byte) ([]Event, error) {
	if len(payload) == 0 || payload[0] == 0 {
		return nil, errors.New("the event notification has no indicator")
	}
	var events []Event
	r := ieReader{rest: payload[1:]}
	for i := range int(payload[0]) {
		start := r.rest
		value, whole := r.take(formatTLV)
		if !whole {
			return events, fmt.Errorf("indicator %d of %d runs past the end of the event notification", i+1, payload[0])
		}
		if len(value) == 0 {
			value = nil
		}
		events = append(events, Event{EventType(start[0]), value})
	}
	return events, nil
}

// EncodeEventNotification returns a payload of type [EventNotification].
func EncodeEventNotification(events ...Event) ([]byte, error) {
	if len(events) == 0 || len(events) > math.MaxUint8 {
		return nil, fmt.Errorf("an event notification holds 1 to %d indicators, not %d", math.MaxUint8, len(events))
	}
	payload := []byte{byte(len(events))}
	for _, e := range events {
		if err := validateTLVs(e.Value); err != nil {
			return nil, err
		}
		payload = append(append(payload, byte(e.Type), byte(len(e.Value))), e.Value...)
	}
	if err := validateContainer(EventNotification, payload, nil); err != nil {
		return nil, err
	}
	return payload, nil
}
