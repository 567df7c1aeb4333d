package nas

import "fmt"

// TAI is a tracking area identity (9.11.3.8). The zero value is absent.
type TAI struct {
	PLMN PLMN
	TAC  TAC
}

func (t TAI) String() string { return fmt.Sprintf("%v TAC %d", t.PLMN, t.TAC) }

// MaxTAIs is the most that a TAI list holds.
const MaxTAIs = 16

const (
	plmnLength, tacLength = 3, 3
	taiLength             = plmnLength + tacLength
)

func decodeTAI(b []byte) (TAI, error) {
	plmn, err := DecodePLMN([3]byte(b))
	return TAI{plmn, TAC(uint24(b[plmnLength:]))}, err
}

func encodeTAI(t TAI) []byte {
	if t.PLMN.IsZero() {
		return nil
	}
	plmn := t.PLMN.Octets()
	return appendUint24(plmn[:], uint32(t.TAC))
}

// The types of a partial tracking area identity list (9.11.3.9).
const (
	listOfTACs = iota
	listOfConsecutiveTACs
	listOfTAIs
)

func decodeTAIList(b []byte) (list []TAI, err error) {
	for len(b) > 0 && len(list) < MaxTAIs {
		kind, n := b[0]>>5&0b11, min(int(b[0]&0x1f)+1, MaxTAIs)
		if kind > listOfTAIs {
			return nil, reservedValue(kind)
		}
		step := [...]int{listOfTACs: tacLength, listOfTAIs: taiLength}[kind]
		end := 1 + taiLength + (n-1)*step
		if len(b) < end {
			return nil, errCutShort
		}
		for i := range n {
			tai, err := decodeTAI(b[1:])
			switch kind {
			case listOfTACs:
				tai.TAC = TAC(uint24(b[1+plmnLength+i*step:]))
			case listOfConsecutiveTACs:
				tai.TAC = (tai.TAC + TAC(i)) & MaxTAC
			case listOfTAIs:
				tai, err = decodeTAI(b[1+i*step:])
			}
			if err != nil {
				return nil, err
			}
			list = append(list, tai)
		}
		b = b[end:]
	}
	return list[:min(len(list), MaxTAIs)], nil
}

// encodeTAIList writes a list of TACs for each run of one PLMN.
func encodeTAIList(list []TAI) (b []byte) {
	var head int
	for i, tai := range list {
		if i == 0 || tai.PLMN != list[i-1].PLMN {
			head, b = len(b), append(append(b, listOfTACs<<5), encodeTAI(tai)...)
			continue
		}
		b[head]++
		b = appendUint24(b, uint32(tai.TAC))
	}
	return b
}
