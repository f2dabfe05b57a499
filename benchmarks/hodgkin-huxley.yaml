# The squid axon of A. Hodgkin and A. Huxley (1952), with the resting potential at -65 mV.
model:
  equations:
    V: I - 120*m^3*h*(V - 50) - 36*n^4*(V + 77) - 0.3*(V + 54.387)
    m: 0.1*(V + 40)/(1 - exp(-(V + 40)/10))*(1 - m) - 4*exp(-(V + 65)/18)*m
    h: 0.07*exp(-(V + 65)/20)*(1 - h) - h/(1 + exp(-(V + 35)/10))
    n: 0.01*(V + 55)/(1 - exp(-(V + 55)/10))*(1 - n) - 0.125*exp(-(V + 65)/80)*n
  parameters: {I: 10}
  domain: {V: [-100, 60], m: [0, 1], h: [0, 1], n: [0, 1]}
sweeps: {I: {over: {I: [0, 200]}}}
