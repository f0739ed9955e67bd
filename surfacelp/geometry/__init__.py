"""The basis and what moves it: the ratio test, pricing, dual steps, phase 1, the scroll and the crash."""
