let job = 0;
setInterval(() => {
  if (++job > 1 && Math.random() < 0.3) {
    console.error(`Job ${job} went wrong`);
    process.exit(1);
  }
  console.log(`Job ${job} is done`);
}, 2000);
