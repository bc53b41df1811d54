"""The fish that a reef adds, and the reef that makes up for a kill (Peterson, Grabowski and Powers 2003)."""
