// Package strict decodes YAML and JSON files that people write, and tells them
// everything that is wrong with one at once, by file, line and key.
//
// A struct's tags describe its keys. The same tags give the JSON Schema and
// the reference in the manual, so the three cannot disagree.
//
//	yaml:"name"       the key; ",inline" takes the keys of an embedded struct
//	required:"true"   the key may not be left out
//	default:"3s"      the value when it is left out
//	min:"1" max:"15"  bounds of a number or a duration
//	enum:"a|b"        the words allowed, in any case
//	format:"url"      a named [Format], in place of the one for the field's type
//	doc:"..."         one sentence for people
//
// The tags of a list apply to its members. Values are read from their text, so
// YAML's guesses (001 as a number, 000010 as octal) play no part. A null or an
// empty string is a key that was left out; a list that is left out stays nil,
// and [] does not. A [yaml.Node] field receives its node unread.
package strict
