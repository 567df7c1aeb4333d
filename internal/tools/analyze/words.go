package analyze

import (
	"fmt"
	"slices"
	"strings"
)

// join joins the parts that are not empty.
func join(separator string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), separator)
}

// given returns a value in a format, or "" for its zero value.
func given[T comparable](format string, value T) string {
	if value == *new(T) {
		return ""
	}
	return fmt.Sprintf(format, value)
}

// list names the first few values.
func list[T any](values []T) string {
	const most = 16
	var names []string
	for _, value := range values[:min(len(values), most)] {
		names = append(names, fmt.Sprint(value))
	}
	return join(" and ", strings.Join(names, ", "), given("%d more", max(len(values)-most, 0)))
}

func shorten(text string, length int) string {
	if len(text) <= length {
		return text
	}
	return strings.ToValidUTF8(text[:length], "") + "…"
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}
