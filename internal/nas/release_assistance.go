package nas

import "fmt"

// DDX is the "downlink data expected" field of a release assistance
// indication (9.11.3.46A).
type DDX uint8

// The values of DDX.
const (
	DDXNoInformation DDX = iota
	DDXNoFurtherData
	DDXSingleDownlink
)

// String says what the UE expects, for people.
func (d DDX) String() string {
	switch d {
	case DDXNoInformation:
		return "no information"
	case DDXNoFurtherData:
		return "no further data"
	case DDXSingleDownlink:
		return "a single downlink"
	}
	return fmt.Sprintf("reserved (%d)", uint8(d))
}

func (d DDX) validate() error {
	if d > DDXSingleDownlink {
		return fmt.Errorf("DDX %d is not from 0 to 2", d)
	}
	return nil
}

func decodeDDX(octet byte) (DDX, error) {
	d := DDX(octet & 0b11)
	if d > DDXSingleDownlink {
		return DDXNoInformation, reservedValue(uint8(d))
	}
	return d, nil
}
