package qaoa

// Schedule names a way to make the angles of many layers from a few parameters.
type Schedule string

const (
	// Free has the angles themselves as its parameters.
	Free Schedule = "free"
	// Ramp is a straight line from the first layer's angle to the last's. It has two parameters for γ, and two for β.
	Ramp Schedule = "ramp"
	// Interp joins evenly spaced values by straight lines. It stretches the angles of one depth over another.
	Interp Schedule = "interp"
	// Fourier sums sines for γ and cosines for β.
	Fourier Schedule = "fourier"
)
