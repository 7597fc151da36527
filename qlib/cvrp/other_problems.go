package cvrp

import (
	"fmt"
	"regexp"
	"strings"
)

// otherProblems knows the keys and columns of richer routing problems by their words. The first match counts.
var otherProblems = []struct {
	name *regexp.Regexp
	adds string
}{
	{anyWord(`(service|svc|unload(ing)?|loading|dwell|stop|handling) ?(times?|durations?|min(ute)?s?)|^service$`), "service times"},
	{anyWord(`(max(imum)?|limit)( ?route| ?tour)? ?(dist(ance)?|length|duration|time|km|range)|(distance|length|duration|time) ?limit|` +
		`route ?(length|duration)|^distance$`), "a limit on a route's length"},
	{anyWord(`(time ?)?windows?|tw|tw(start|end|open|close|early|late)|(ready|due|release|start|end|open(ing)?|clos(e|ing)) ?times?|due ?date|` +
		`earliest|latest|deadline|opening hours|time (from|to)|^(ready|due|opens?|closes?|start|end|early|late)$`), "time windows"},
	{anyWord(`^duration$`), "service times"},
	{anyWord(`backhauls?`), "backhauls"},
	{anyWord(`pick ?ups?`), "pickups"},
	{anyWord(`prizes?|profits?`), "prizes"},
	{anyWord(`depots|vehicles depot`), "several depots"},
	{anyWord(`capacities|capacity section`), "vehicles of different capacities"},
	{anyWord(`max(imum)? ?(stops|visits|customers)`), "a limit on a route's stops"},
	{anyWord(`fixed edges|edge data`), "fixed or missing edges"},
	{anyWord(`^z( ?coord(inate)?)?$`), "a third dimension"},
}

func anyWord(pattern string) *regexp.Regexp { return regexp.MustCompile(`\b(` + pattern + `)\b`) }

var (
	unitInName  = regexp.MustCompile(`\(.*?\)|\[.*?\]`)
	camelHump   = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
	notAlphabet = regexp.MustCompile(`[^\p{L}]+`)
)

// plainName reduces a name such as "Ready_Time (min)" or "readyTime" to its words: "ready time".
func plainName(name string) string {
	const longest = 200
	name = camelHump.ReplaceAllString(unitInName.ReplaceAllString(name[:min(len(name), longest)], " "), "$1 $2")
	return strings.TrimSpace(notAlphabet.ReplaceAllString(strings.ToLower(name), " "))
}

// otherProblem says what a key or column of that name would add to the problem, if that is known.
func otherProblem(name string) string {
	name = plainName(name)
	for _, p := range otherProblems {
		if p.name.MatchString(name) {
			return p.adds
		}
	}
	return ""
}

// isOtherSetting is for a title that ends in a number. Only limits on time and length come as
// one number for all nodes, so "Depots and pickups 2024" is just a title.
func isOtherSetting(name string) bool {
	adds := otherProblem(name)
	return strings.Contains(adds, "time") || strings.Contains(adds, "limit")
}

func refuseOtherProblem(subject, name string) error {
	return fmt.Errorf("%s adds %s, which is not supported; ignoring it would solve another problem", subject, otherProblem(name))
}
