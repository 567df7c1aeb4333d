package nas

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// SmallData is a CIoT small data container (9.11.3.18B). It is absent without Data.
type SmallData struct {
	Type                  PayloadContainerType // CIoTUserData, SMS or LocationServices
	Data                  []byte
	PDUSessionID          PDUSessionID // user data only; up to 7
	DDX                   DDX          // user data and location services
	AdditionalInformation []byte       // location services only
}

// smallDataTypes is indexed by the container's data type.
var smallDataTypes = []PayloadContainerType{CIoTUserData, SMS, LocationServices}

// The fields of the first octet.
const (
	smallDataTypeShift = 5
	smallDataDDXShift  = 3
	smallDataIDMask    = 0b111
)

func decodeSmallData(value []byte) (SmallData, error) {
	first, dataType := value[0], value[0]>>smallDataTypeShift
	if int(dataType) >= len(smallDataTypes) {
		return SmallData{}, fmt.Errorf("data type %d is reserved", dataType)
	}
	s := SmallData{Type: smallDataTypes[dataType], Data: value[1:]}
	if s.Type != SMS {
		s.DDX, _ = decodeDDX(first >> smallDataDDXShift) // a reserved hint is no reason to lose the data
	}
	if s.Type == CIoTUserData {
		s.PDUSessionID = PDUSessionID(first & smallDataIDMask)
	}
	if s.Type == LocationServices && len(s.Data) > 0 {
		end := 1 + int(s.Data[0])
		if end > len(s.Data) {
			return SmallData{}, errCutShort
		}
		if end > 1 {
			s.AdditionalInformation = s.Data[1:end:end]
		}
		s.Data = s.Data[end:]
	}
	if len(s.Data) == 0 {
		return SmallData{}, errors.New("it holds no data")
	}
	return s, nil
}

func (s *SmallData) validate() error {
	switch {
	case len(s.Data) == 0:
		return nil
	case !slices.Contains(smallDataTypes, s.Type):
		return fmt.Errorf("a small data container cannot carry %v", s.Type)
	case s.PDUSessionID > smallDataIDMask:
		return fmt.Errorf("a small data container cannot name PDU session %d; 7 is the highest", s.PDUSessionID)
	case s.PDUSessionID != 0 && s.Type != CIoTUserData,
		s.DDX != DDXNoInformation && s.Type == SMS,
		len(s.AdditionalInformation) > 0 && s.Type != LocationServices:
		return fmt.Errorf("the small data container has a field that does not go with %v", s.Type)
	}
	return cmp.Or(s.DDX.validate(), validateTLVs(s.encode()))
}

func (s *SmallData) encode() []byte {
	if len(s.Data) == 0 {
		return nil
	}
	dataType := byte(slices.Index(smallDataTypes, s.Type))
	value := []byte{dataType<<smallDataTypeShift | byte(s.DDX)<<smallDataDDXShift | byte(s.PDUSessionID)}
	if s.Type == LocationServices {
		value = append(append(value, byte(len(s.AdditionalInformation))), s.AdditionalInformation...)
	}
	return append(value, s.Data...)
}
