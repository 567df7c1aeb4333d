package strict

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"
	"time"
)

var durationType = reflect.TypeFor[time.Duration]()

func (v Value) decodeScalar(target reflect.Value) {
	if text, ok := v.Text(); ok {
		if err := setScalar(target, text, v.tag); err != nil {
			v.Errorf("%s: %v", Quote(text), err)
		}
	}
}

func setScalar(target reflect.Value, text string, tag reflect.StructTag) error {
	switch {
	case target.Type() == durationType:
		duration, err := bounded(text, parseDuration, tag, "0s", "")
		target.SetInt(int64(duration))
		return err
	case target.CanInt(), target.CanUint():
		number, err := bounded(text, ParseUint, tag, "0", strconv.FormatUint(largest(target.Type()), 10))
		target.Set(reflect.ValueOf(number).Convert(target.Type()))
		return err
	case target.CanFloat():
		number, err := bounded(text, parseFloat, tag, "", "")
		target.SetFloat(number)
		return err
	case target.Kind() == reflect.Bool:
		truth, err := ParseBool(text)
		target.SetBool(truth)
		return err
	case target.Kind() == reflect.String:
		word, err := oneOf(text, enum(tag))
		target.SetString(word)
		return err
	}
	panic("strict: no format reads " + target.Type().String())
}

func largest(integer reflect.Type) uint64 {
	if reflect.Zero(integer).CanInt() {
		return math.MaxInt64 >> (64 - integer.Bits())
	}
	return math.MaxUint64 >> (64 - integer.Bits())
}

// bounded parses text, and holds it to the bounds of a tag, or else to those given.
func bounded[T cmp.Ordered](text string, parse func(string) (T, error), tag reflect.StructTag, least, most string) (zero T, _ error) {
	value, err := parse(text)
	if err != nil {
		return zero, err
	}
	least, most = cmp.Or(tag.Get("min"), least), cmp.Or(tag.Get("max"), most)
	if bound, err := parse(least); err == nil && value < bound {
		return zero, fmt.Errorf("want at least %s", least)
	}
	if bound, err := parse(most); err == nil && value > bound {
		return zero, fmt.Errorf("want at most %s", most)
	}
	return value, nil
}

// ParseUint reads a number that is decimal, whatever zeros lead it, or hex with 0x.
func ParseUint(text string) (uint64, error) {
	base := 10
	digits, isHex := strings.CutPrefix(strings.ToLower(text), "0x")
	if isHex {
		base = 16
	}
	number, err := strconv.ParseUint(digits, base, 64)
	if err != nil {
		return 0, errors.New("want a whole number without a sign: decimal, or hex with 0x")
	}
	return number, nil
}

// ParseBool reads true and false, and the words that older YAML has for them.
func ParseBool(text string) (bool, error) {
	switch strings.ToLower(text) {
	case "true", "yes", "on":
		return true, nil
	case "false", "no", "off":
		return false, nil
	}
	return false, errors.New("want true or false")
}

func parseFloat(text string) (float64, error) {
	number, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(number) {
		return 0, errors.New("want a number such as 0.25")
	}
	return number, nil
}

func parseDuration(text string) (time.Duration, error) {
	duration, err := time.ParseDuration(text)
	if err != nil {
		return 0, errors.New("want a duration with its unit, such as 500ms, 90s, 5m or 1h30m")
	}
	return duration, nil
}

func enum(tag reflect.StructTag) []string {
	return strings.FieldsFunc(tag.Get("enum"), func(r rune) bool { return r == '|' })
}

var separators = strings.NewReplacer("-", "", "_", "")

// oneOf returns the word that text spells, case and separators aside. Without
// words, any text will do.
func oneOf(text string, words []string) (string, error) {
	if len(words) == 0 {
		return text, nil
	}
	for _, word := range words {
		if strings.EqualFold(separators.Replace(text), separators.Replace(word)) {
			return word, nil
		}
	}
	if nearest, alike := Nearest(text, words); alike {
		return "", fmt.Errorf("did you mean %q? Want one of: %s", nearest, strings.Join(words, ", "))
	}
	return "", fmt.Errorf("want one of: %s", strings.Join(words, ", "))
}
