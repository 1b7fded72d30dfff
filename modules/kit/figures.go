package kit

import "context"

// Figure is one Prometheus metric value. A name that ends in _total is a counter, and any other is a gauge.
type Figure struct {
	Name, Help string
	Labels     map[string]string
	Value      float64
}

func (rt *runtime) figures(ctx context.Context) (all []Figure) {
	for _, m := range rt.modules {
		all = append(all, m.Figures(ctx)...)
	}
	return all
}
