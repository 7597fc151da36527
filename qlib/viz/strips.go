package viz

import (
	"errors"
	"slices"
	"strconv"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/internal/words"
)

// A strip is a line of a route's stops. A long route goes on in the next.
type strip struct {
	route     int
	stops     []int
	continued bool
}

// routeStrips draws routes as chains of stops, which needs no instance.
func routeStrips(routes cvrp.Routes, detail, text string) (*Figure, error) {
	const stopsPerStrip, maxStrips, pitch = 16, 20, 32
	var strips []strip
	hidden, radius := 0, vg.Length(11)
	for r, route := range routes {
		if len(route) == 0 || slices.Min(route) < 1 || slices.Max(route) > 99_999 {
			return nil, errors.New("a route is empty, or has a stop that is no customer")
		}
		if len(strips)+(len(route)+1)/stopsPerStrip >= maxStrips || hidden > 0 {
			hidden++
			continue
		}
		radius = max(radius, tickPen.width(strconv.Itoa(slices.Max(route)))/2+3)
		for stops := range slices.Chunk(slices.Concat([]int{0}, route, []int{0}), stopsPerStrip) {
			strips = append(strips, strip{r, stops, stops[len(stops)-1] != 0})
		}
	}
	if len(strips) == 0 {
		return nil, errors.New("there is no route that fits")
	}
	step := 2*radius + 22
	p := panel{size: vg.Point{X: 300, Y: max(pitch, 2*radius+4) * vg.Length(len(strips))}}
	for _, s := range strips {
		p.size.X = max(p.size.X, step*vg.Length(len(s.stops)))
	}
	if hidden > 0 {
		p.key = []keyRow{{text: "… and " + words.Count(hidden, "more route") + "."}}
	}
	height := p.size.Y
	p.plot = func(c draw.Canvas) {
		for i, s := range strips {
			s.draw(c, vg.Point{X: radius, Y: height * (1 - (vg.Length(i)+0.5)/vg.Length(len(strips)))}, step, radius)
		}
	}
	return &Figure{page: page{heading{title: words.Count(len(routes), "route") + detail}, []panel{p}}, text: text}, nil
}

func (s strip) draw(c draw.Canvas, at vg.Point, step, radius vg.Length) {
	hue := seriesLine(s.route).Color
	for k, stop := range s.stops {
		if k < len(s.stops)-1 || s.continued {
			c.StrokeLine2(draw.LineStyle{Color: hue, Width: 1.6}, at.X, at.Y, at.X+step-radius-6, at.Y)
			fillArrowhead(c, hue, at.Add(vg.Point{X: step - radius - 5}), vg.Point{X: 1}, 8)
		}
		p := pen{size: tickPen.size, color: ink}
		if stop == 0 {
			p.color = paper
			fillBox(c, ink, around(at, radius-1, 10))
		} else {
			fillDot(c, hue, at, radius)
			fillDot(c, paper, at, radius-1.6)
		}
		p.centre(c, at, strconv.Itoa(stop))
		at.X += step
	}
}
