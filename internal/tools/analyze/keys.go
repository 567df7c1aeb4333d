package analyze

import (
	"cmp"
	"crypto/aes"
	"crypto/subtle"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/amf-router/amf-router/internal/nas/security"
	"github.com/amf-router/amf-router/internal/platform/strict"
)

// Keys holds subscribers' long-term keys. It never prints them.
type Keys struct {
	usims  []*usim
	byKeys map[credentials]*usim
	bySUPI map[string]*usim
}

type credentials struct {
	k, operator security.Key128
	isOP        bool
}

// usim is one set of keys, and all who have it.
type usim struct {
	supis []string
	isOP  bool
	// Users mistake OP for OPc, so the other reading is tried too.
	stated, other *security.Milenage
}

// subscriber is a row of a keys file, as text.
type subscriber struct {
	line             int
	supi, k, op, opc string
	opType           string // UERANSIM's
}

// field returns where a key or column of that name goes, or nil.
func (s *subscriber) field(name string) *string {
	switch strings.ToLower(notAlphanumeric.ReplaceAllString(name, "")) {
	case "supi", "imsi", "ueid":
		return &s.supi
	case "k", "ki", "key", "permanentkey", "encpermanentkey":
		return &s.k
	case "opc", "opckey", "encopckey":
		return &s.opc
	case "op":
		return &s.op
	case "optype":
		return &s.opType
	}
	return nil
}

var (
	notAlphanumeric = regexp.MustCompile(`[^[:alnum:]]`)
	supiForm        = regexp.MustCompile(`^(?:(?i:imsi-)(\d{6,15})|(\d{14,15})|nai-\S+)$`)
)

const keysHelp = "write a line such as `imsi-001010000000001,K,OPC` for each subscriber, or YAML with the keys supi, k and opc"

// ParseKeys reads a table or YAML; see docs/analyze.md. Its errors cite name, and repeat no key.
func ParseKeys(name string, data []byte) (*Keys, error) {
	rows, err := readSubscribers(name, data)
	if err != nil {
		return nil, err
	}
	if len(rows) == 0 {
		return nil, fmt.Errorf("%s has no subscriber: %s", name, keysHelp)
	}
	keys := &Keys{byKeys: map[credentials]*usim{}, bySUPI: map[string]*usim{}}
	for _, row := range rows {
		if err := keys.add(row); err != nil {
			return nil, fmt.Errorf("%s:%d: %w", name, row.line, err)
		}
	}
	return keys, nil
}

// LoadKeys is [ParseKeys] for a file.
func LoadKeys(path string) (*Keys, error) {
	data, err := strict.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return ParseKeys(path, data)
}

func (keys *Keys) add(row subscriber) error {
	supi := row.supi
	form := supiForm.FindStringSubmatch(supi)
	if form == nil {
		return errors.New("the SUPI is missing, or is neither imsi-DIGITS nor an IMSI of 14 or 15 digits (a spreadsheet drops leading zeros, and rounds)")
	}
	if digits := form[1] + form[2]; digits != "" {
		supi = "imsi-" + digits
	}
	c, err := row.credentials()
	if err != nil {
		return fmt.Errorf("%s: %w", supi, err)
	}
	u := keys.byKeys[c]
	if earlier := keys.bySUPI[supi]; earlier != nil {
		if earlier != u {
			return fmt.Errorf("%s is listed twice, with different keys", supi)
		}
		return nil
	}
	if u == nil {
		u = &usim{isOP: c.isOP, stated: security.NewMilenage(c.k, c.operator), other: security.NewMilenage(c.k, deriveOPc(c.k, c.operator))}
		if c.isOP {
			u.stated, u.other = u.other, u.stated
		}
		keys.usims, keys.byKeys[c] = append(keys.usims, u), u
	}
	u.supis, keys.bySUPI[supi] = append(u.supis, supi), u
	return nil
}

func (s *subscriber) credentials() (c credentials, err error) {
	if s.k == "" || s.op+s.opc == "" {
		return c, errors.New("it lacks K, or OPc or OP: " + keysHelp)
	}
	c.isOP = strings.EqualFold(s.opType, "op") || s.opc == "" && !strings.EqualFold(s.opType, "opc")
	if c.k, err = security.ParseKey128(s.k); err != nil {
		return c, fmt.Errorf("its K: %w", err)
	}
	if c.operator, err = security.ParseKey128(cmp.Or(s.opc, s.op)); err != nil {
		return c, fmt.Errorf("its OPc or OP: %w", err)
	}
	return c, nil
}

// deriveOPc follows TS 35.206 4.1.
func deriveOPc(k, op security.Key128) (opc security.Key128) {
	block, _ := aes.NewCipher(k[:]) // it fails only for another length
	block.Encrypt(opc[:], op[:])
	subtle.XORBytes(opc[:], opc[:], op[:])
	return opc
}

// fit is a key that a challenge was made with.
type fit struct {
	*usim
	supis    []string
	vector   security.Vector
	mistaken string // how, if it fits only by the other reading
}

// fit tries the key of the SUPI if that is listed, and otherwise every key.
func (keys *Keys) fit(supi string, rand, autn [16]byte) (f fit, listed bool) {
	usims := keys.usims
	if own := keys.bySUPI[supi]; own != nil {
		usims, listed = []*usim{own}, true
	}
	for _, u := range usims {
		var err error
		if f.vector, _, err = u.stated.Verify(rand, autn); err != nil {
			if f.vector, _, err = u.other.Verify(rand, autn); err != nil {
				continue
			}
			f.mistaken = map[bool]string{false: "if its OPc is taken for OP", true: "if its OP is taken for OPc"}[u.isOP]
		}
		if f.usim, f.supis = u, u.supis; supi != "" {
			f.supis = []string{supi}
		}
		break
	}
	return f, listed
}
