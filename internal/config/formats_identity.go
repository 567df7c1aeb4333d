package config

import (
	"fmt"
	"regexp"

	"github.com/amf-router/amf-router/internal/platform/strict"
)

// identityFormats are the identities of a UE, as TS 29.571 writes them.
var identityFormats = []strict.Format{
	identityFormat("SUPI", `imsi-[0-9]{5,15}|(nai|gci|gli)-.+`, "imsi- and 5 to 15 digits, or nai-, gci- or gli- and a name"),
	identityFormat("PEI", `imei-[0-9]{15}|imeisv-[0-9]{16}|(mac|eui)-.+`, "imei- and 15 digits, imeisv- and 16, or mac- or eui- and an address"),
	identityFormat("GPSI", `msisdn-[0-9]{5,15}|extid-[^@]+@[^@]+`, "msisdn- and 5 to 15 digits, or extid-NAME@DOMAIN"),
}

func identityFormat(name, pattern, want string) strict.Format {
	form := regexp.MustCompile("^(" + pattern + ")$")
	return strict.NewTextFormat(name, textSchema(form.String()), func(text string) (string, error) {
		if !form.MatchString(text) {
			return "", fmt.Errorf("%s is not a %s: want %s", strict.Quote(text), name, want)
		}
		return parseName(text)
	}).ByName()
}
