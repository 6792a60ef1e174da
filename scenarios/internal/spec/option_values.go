package spec

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/detnetsim/detnetsim/scenarios/mechanism"
	"github.com/detnetsim/detnetsim/sim"
)

func optionShape(o mechanism.Option) shape {
	switch {
	case o.List:
		o.List = false
		item := optionShape(o)
		items := list{what: "a list, each item being " + item.wants(), item: item}
		if !o.MayBeEmpty {
			items.what, items.least = "a list of one or more, each being "+item.wants(), 1
		}
		return items
	case o.Type == mechanism.Record:
		return recordKeys(o)
	case o.Type == mechanism.Link:
		return either{single: anyName, list: list{"a link's two ends, [from, to]", anyName, 2, 2}}
	case o.Type == mechanism.Files:
		return fileName
	}
	single := optionScalar(o)
	if o.Auto {
		single = orWord(single, auto, autoValue{})
	}
	if o.Per != nil {
		return lookup{optionScalar(*o.Per), single}
	}
	return single
}

const auto = "auto"

// autoValue is what the word auto is parsed to.
type autoValue struct{}

// shareValue is a share where a rate could stand too.
type shareValue int64

func rateOrShare(rate, share scalar) scalar {
	return scalar{what: rate.what + ", " + share.what, json: rate.json, parse: func(text string) (any, error) {
		_, notFraction := probability.parse(text)
		switch percentage := strings.HasSuffix(text, "%"); {
		case percentage == (notFraction != nil): // too many percent, or a bare fraction
			return nil, fmt.Errorf("%s is neither a rate nor a share; write a rate such as 20Mbps, or a percentage up to 100%%", quote(text))
		case !percentage:
			return rate.parse(text)
		}
		part, err := share.parse(text)
		if err != nil {
			return nil, err
		}
		return shareValue(part.(int64)), nil
	}}
}

// lookup is a mapping whose keys are numbers.
type lookup struct{ key, item scalar }

func (l lookup) wants() string { return "a mapping from " + l.key.what + " to " + l.item.what }
func (l lookup) schema() object {
	return object{"type": "object", "additionalProperties": l.item.schema()}
}

func (l lookup) check(p *problems, name string, v *value) {
	if v.form != mappingForm {
		p.wrongForm(l, name, v)
		return
	}
	each := map[int64]mechanism.Value{}
	for _, f := range v.fields {
		key := &value{pos: f.pos, text: f.name}
		p.check(l.key, name, key)
		p.check(l.item, name, f.value)
		if _, twice := each[as[int64](key)]; twice && key.sound() {
			p.errorf(f.pos, "%s has %s twice; keep one", name, f.name)
		}
		each[as[int64](key)] = optionValue(f.value)
	}
	v.parsed = each
}

// optionText writes a value as a scenario would.
func optionText(o mechanism.Option, v mechanism.Value) string {
	if o.List {
		var items []string
		o.List = false
		for _, item := range v.Items {
			items = append(items, optionText(o, item))
		}
		return "[" + strings.Join(items, ", ") + "]"
	}
	if per := o.Per; per != nil {
		var pairs []string
		o.Per = nil
		for _, key := range slices.Sorted(maps.Keys(v.Each)) {
			pairs = append(pairs, optionText(*per, mechanism.Value{Number: key})+": "+optionText(o, v.Each[key]))
		}
		return "{" + strings.Join(pairs, ", ") + "}"
	}
	switch {
	case v.Auto:
		return auto
	case o.Type == mechanism.Time:
		return sim.Time(v.Number).String()
	case v.IsShare:
		return percent(v.Number)
	case o.Type == mechanism.Rate, o.Type == mechanism.RateOrShare:
		return sim.Rate(v.Number).String()
	case o.Type == mechanism.Size:
		return fmt.Sprintf("%dB", v.Number)
	case o.Type == mechanism.Share:
		return percent(v.Number)
	case o.Type == mechanism.Bool:
		return strconv.FormatBool(v.Number != 0)
	case o.Type == mechanism.Word:
		return v.Word
	}
	return strconv.FormatInt(v.Number, 10)
}

func optionScalar(o mechanism.Option) scalar {
	switch o.Type {
	case mechanism.Time:
		return duration(sim.Time(o.Least), cmp.Or(sim.Time(o.Most), maxTime))
	case mechanism.Rate:
		return rate(sim.Rate(o.Least), cmp.Or(sim.Rate(o.Most), maxRate))
	case mechanism.Size:
		return size(o.Least, cmp.Or(o.Most, maxBuffer))
	case mechanism.Share:
		return share(o.Least, cmp.Or(o.Most, million))
	case mechanism.RateOrShare:
		return rateOrShare(rate(sim.Rate(o.Least), maxRate), share(1, million))
	case mechanism.Bool:
		return boolean
	case mechanism.Word:
		return word(o.Words...)
	}
	return integer(o.Least, cmp.Or(o.Most, math.MaxInt64))
}

// optionValue converts a value that has passed its check.
func optionValue(v *value) mechanism.Value {
	converted := mechanism.Value{Number: as[int64](v), Word: as[string](v), Stated: !v.filled}
	for _, item := range v.items {
		converted.Items = append(converted.Items, optionValue(item))
	}
	if v.form == mappingForm && v.parsed == nil {
		converted.Fields = mechanism.Options{}
		for _, f := range v.fields {
			converted.Fields[f.name] = optionValue(f.value)
		}
	}
	converted.Files = as[[]mechanism.File](v)
	if part, isShare := v.parsed.(shareValue); isShare {
		converted.Number, converted.IsShare = int64(part), true
	}
	_, converted.Auto = v.parsed.(autoValue)
	if converted.Each = as[map[int64]mechanism.Value](v); as[bool](v) {
		converted.Number = 1
	}
	return converted
}
