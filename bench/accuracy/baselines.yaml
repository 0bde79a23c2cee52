include: [pendulum, duffing, lorenz]
