; A grain is a sine under a window.
giSine   ftgen 0, 0, 4096, 10, 1
giWindow ftgen 0, 0, 8192, 20, giWindowShape
