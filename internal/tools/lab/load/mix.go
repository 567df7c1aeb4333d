package load

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
)

// Kind is a kind of uplink, with the answer that it must get.
type Kind string

// The kinds. The first two need [KnownSession].
const (
	// Forward is a 5GSM message to which the SMF has no answer.
	Forward Kind = "forward"
	// Modify is a modification request, answered by the SMF's command.
	Modify Kind = "modify"
	// Establish is a request for a second session, and ends with its accept. From
	// a UE's second time on, the router first releases the session that has the ID.
	Establish Kind = "establish"
	// Reject asks for a DNN that is not subscribed, and is returned with #91.
	Reject Kind = "reject"
)

var kinds = []Kind{Forward, Modify, Establish, Reject}

const maxWeight = 1_000_000

// Mix is the weight of each kind.
type Mix map[Kind]int

// ParseMix reads a list such as "forward=8,establish=2". A kind alone weighs 1.
func ParseMix(text string) (Mix, error) {
	mix := Mix{}
	for entry := range strings.SplitSeq(text, ",") {
		name, number, weighted := strings.Cut(entry, "=")
		kind, weight := Kind(strings.TrimSpace(name)), 1
		if !slices.Contains(kinds, kind) {
			return nil, fmt.Errorf("%q is no kind of message; there are %v", kind, kinds)
		}
		if _, repeated := mix[kind]; repeated {
			return nil, fmt.Errorf("%s is given twice", kind)
		}
		if weighted {
			var err error
			if weight, err = strconv.Atoi(strings.TrimSpace(number)); err != nil || weight < 0 || weight > maxWeight {
				return nil, fmt.Errorf("the weight of %s must be a whole number from 0 to %d", kind, maxWeight)
			}
		}
		mix[kind] = weight
	}
	if mix.total() == 0 {
		return nil, errors.New("all weights are 0")
	}
	return mix, nil
}

// NeedsSession reports whether each UE must have [KnownSession].
func (m Mix) NeedsSession() bool { return m[Forward]+m[Modify] > 0 }

func (m Mix) total() (sum int) {
	for _, weight := range m {
		sum += weight
	}
	return sum
}

// picker returns a function that draws kinds by their weights.
func (m Mix) picker() func(*rand.Rand) Kind {
	bounds, total := make([]int, len(kinds)), 0
	for i, kind := range kinds {
		total += m[kind]
		bounds[i] = total
	}
	return func(random *rand.Rand) Kind {
		i, _ := slices.BinarySearch(bounds, random.IntN(total)+1)
		return kinds[i]
	}
}
