package sim

import "context"

// NonZero returns the number of amplitudes that are not zero, which is how many [State.Walk] visits.
func (s *State) NonZero(ctx context.Context) (int, error) {
	if err := s.check(ctx); err != nil {
		return 0, err
	}
	return s.store.support(ctx)
}
